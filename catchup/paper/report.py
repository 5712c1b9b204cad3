"""The after-action report as a PDF, with the same content as the web page."""

from catchup.review import report
from catchup.review.chart import Band, Chart
from catchup.review.tables import Section
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.fonts import printable, width_of, wrap
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import TABLE_SIZE, WRITING_HEIGHT, Sheets
from outages.models import Outage

CHART_HEIGHT, LANE_HEIGHT, LABELS_WIDTH, TIME_AXIS_HEIGHT, LABEL_SIZE = 130.0, 21.0, 118.0, 36.0, 7.5
SIGNERS = ("Watch commander", "Supervisor", "Chief or designee")


def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    if outage is None:
        raise Invalid({"outage": ["There has been no outage yet, so there is nothing to report on."]})
    content = report.build_report(outage)
    heading = f"{content.title} (NOT FINAL)" if outage.is_open else content.title
    sheets = Sheets(agency, heading, is_drill=outage.is_drill)
    _draw_summary(sheets, content)
    if sheets.page == 1:
        sheets.new_page()
    _draw_section(sheets, content.timeline_table)
    _draw_chart(sheets, content.chart)
    for section in [*content.sections, content.recommendations]:
        _draw_section(sheets, section)
    _draw_signatures(sheets, content)
    return sheets.finish()


def _draw_section(sheets: Sheets, section: Section) -> None:
    if section.rows:
        sheets.table(
            section.columns,
            section.rows,
            title=section.title,
            notes=section.notes,
            continued=f"{section.title} (continued)",
            bold_rows=section.bold_rows,
        )
    else:
        sheets.subheading(section.title)
        sheets.paragraph(section.if_empty, size=TABLE_SIZE)


def _draw_summary(sheets: Sheets, content: report.Report) -> None:
    sheets.heading(content.title)
    sheets.paragraph(content.sign_off_status, bold=True)
    sheets.y += 6
    sheets.table(content.facts.columns, content.facts.rows)
    if content.urgent_calls.rows:
        _draw_section(sheets, content.urgent_calls)
    sheets.subheading("For the daily activity report")
    sheets.paragraph(content.paragraph)
    for part in content.written:
        sheets.subheading(part.title)
        sheets.paragraph(part.byline, size=TABLE_SIZE)
        if part.text:
            sheets.y -= 3
            sheets.paragraph(part.text)


def _draw_signatures(sheets: Sheets, content: report.Report) -> None:
    # The lines stay on one page with their heading and the words that they vouch for.
    sheets.make_room(165 + len(SIGNERS) * (WRITING_HEIGHT + 24))
    _draw_section(sheets, content.sign_offs)
    sheets.y -= 6
    sheets.paragraph("I have read this report.")
    if entry := content.signed_entry:
        sheets.paragraph(f"It shows the outage's record up to journal entry {entry.seq}, with this hash:")
        sheets.paragraph(entry.hash)
    for signer in SIGNERS:
        sheets.make_room(WRITING_HEIGHT + 24)
        sheets.y -= 10
        sheets.paragraph(signer, bold=True)
        sheets.write_in("Name", "Signature", "Date")


def _draw_chart(sheets: Sheets, chart: Chart) -> None:
    if not (chart.has_calls or chart.bands):
        _draw_section(sheets, Section(chart.title, (), (), "There were no calls and no failures to chart."))
        return
    height = CHART_HEIGHT if chart.has_calls else LANE_HEIGHT
    whole = 55 + height + LANE_HEIGHT * len(chart.lanes) + TIME_AXIS_HEIGHT
    sheets.make_room(min(whole, sheets.top - sheets.bottom))
    sheets.subheading(chart.title)
    if chart.note:
        sheets.paragraph(chart.note, size=TABLE_SIZE)
    sheets.y -= 10
    plot = _Plot(sheets, chart)
    plot.draw_calls(height)
    for name, bands in chart.lanes:
        if sheets.y - LANE_HEIGHT - TIME_AXIS_HEIGHT < sheets.bottom:
            plot.draw_time_axis()
            sheets.new_page()
        plot.draw_lane(name, bands)
    plot.draw_time_axis()


class _Plot:
    """Draws a chart's strips from top to bottom. They share one time axis, and are labeled at the left."""

    def __init__(self, sheets: Sheets, chart: Chart) -> None:
        self.sheets, self.canvas, self.chart = sheets, sheets.canvas, chart
        self.left, self.right = sheets.left + LABELS_WIDTH, sheets.right - 22

    def x(self, percent: float) -> float:
        return self.left + (self.right - self.left) * percent / 100

    def _begin_strip(self, label: str, height: float, label_width: float) -> float:
        """Draw a strip's frame and label, and a dashed line where each level began. Return its bottom."""
        top = self.sheets.y
        bottom = self.sheets.y = top - height
        self.canvas.setLineWidth(0.5)
        self.canvas.rect(self.left, bottom, self.right - self.left, height)
        self.canvas.setDash(2, 2)
        self.canvas.lines([(self.x(band.left), bottom, self.x(band.left), top) for band in self.chart.bands])
        self.canvas.setDash()
        lines = wrap(label, label_width, LABEL_SIZE)
        for index, line in enumerate(lines):
            y = bottom + height / 2 + 4.5 * len(lines) - 9 * index - 7
            self.sheets.text(self.sheets.left, y, line, LABEL_SIZE)
        return bottom

    def draw_calls(self, height: float) -> None:
        if not self.chart.has_calls:
            self._begin_strip("Calls received: none", height, LABELS_WIDTH - 4)
            return
        bottom = self.sheets.y - height
        self.canvas.setLineWidth(0.25)
        self.canvas.setStrokeGray(0.7)
        for tick in self.chart.counts:
            y = bottom + height * tick.position / 100
            self.canvas.line(self.left - 3, y, self.right, y)
            self.sheets.text(
                self.left - 5 - width_of(tick.label, LABEL_SIZE),
                y - (2.5 if tick.position else 0),
                tick.label,
                LABEL_SIZE,
            )
        self.canvas.setLineWidth(0.5)
        self.canvas.setStrokeGray(0)
        self.canvas.setFillGray(0.7)
        for bar in filter(lambda bar: bar.calls, self.chart.bars):
            width = self.x(bar.width) - self.left
            self.canvas.rect(self.x(bar.left), bottom, width, height * bar.height / 100, stroke=1, fill=1)
        self.canvas.setFillGray(0)
        self._begin_strip(self.chart.count_label, height, LABELS_WIDTH - 30)

    def draw_lane(self, name: str, bands: list[Band]) -> None:
        height = max(LANE_HEIGHT, 9 * len(wrap(name, LABELS_WIDTH - 4, LABEL_SIZE)) + 3)
        bottom = self._begin_strip(name, height, LABELS_WIDTH - 4)
        for band in bands:
            width = self.x(band.width) - self.left
            self.canvas.rect(self.x(band.left), bottom + height / 2 - 4, width, 8, stroke=0, fill=1)

    def draw_time_axis(self) -> None:
        top = self.sheets.y
        for tick in self.chart.times:
            x = self.x(tick.position)
            self.canvas.line(x, top, x, top - 4)
            self._centered(x, top - 12, tick.label)
            self._centered(x, top - 21, tick.day)
        note = ". A dashed line marks the start of each level." if self.chart.bands else ""
        self._centered(self.x(50), top - 33, self.chart.time_label + note)
        self.sheets.y = top - TIME_AXIS_HEIGHT

    def _centered(self, x: float, y: float, text: str) -> None:
        if text := printable(text):
            self.sheets.text(x - width_of(text, LABEL_SIZE) / 2, y, text, LABEL_SIZE)
