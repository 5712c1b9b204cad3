"""The after-action report as a PDF, with the same content as the web page."""

from catchup.review import report
from catchup.review.chart import Chart
from dispatchfallback.core.actions import Invalid
from dispatchfallback.core.fonts import wrap
from dispatchfallback.core.models import Agency
from dispatchfallback.core.printing import Sheets
from outages.models import Outage

CHART_HEIGHT, BAND_HEIGHT, AXIS_WIDTH = 100.0, 14.0, 24.0


def pdf_file(agency: Agency, outage: Outage | None) -> bytes:
    if outage is None:
        raise Invalid({"outage": ["There has been no outage yet, so there is nothing to report on."]})
    content = report.build_report(outage)
    sheets = Sheets(agency, content.title, is_drill=outage.is_drill)
    sheets.heading(content.title)
    sheets.paragraph(content.sign_off_status)
    sheets.subheading("For the daily activity report")
    sheets.paragraph(content.paragraph)
    _draw_chart(sheets, content.chart)
    for section in [*content.sections, content.recommendations, content.sign_offs]:
        if section.rows:
            sheets.table(section.columns, section.rows, title=section.title, notes=section.notes)
        else:
            sheets.subheading(section.title)
            sheets.paragraph(section.if_empty, size=8.5)
    return sheets.finish()


def _draw_chart(sheets: Sheets, chart: Chart) -> None:
    sheets.make_room(CHART_HEIGHT + 70)
    sheets.subheading(chart.title)
    canvas, left = sheets.canvas, sheets.left + AXIS_WIDTH
    width, base = sheets.right - left, sheets.y - CHART_HEIGHT - 8
    canvas.setLineWidth(0.5)
    for count, y in ((0, base), (chart.tallest, base + CHART_HEIGHT)):
        canvas.line(left - 3, y, left if count else sheets.right, y)
        sheets.text(sheets.left, y - 2.5, str(count), 7.5)
    canvas.line(left, base, left, base + CHART_HEIGHT)
    for bar in chart.bars:
        canvas.setFillGray(0.45)
        canvas.rect(
            left + width * bar.left / 100,
            base,
            width * bar.width / 100,
            CHART_HEIGHT * bar.height / 100,
            0,
            1,
        )
        canvas.setFillGray(0)
        if bar.is_labeled:
            canvas.line(left + width * bar.left / 100, base, left + width * bar.left / 100, base - 3)
            sheets.text(left + width * bar.left / 100, base - 11, bar.label, 7)
    sheets.y = base - 16
    for band in chart.bands:
        sheets.make_room(BAND_HEIGHT + 4)
        sheets.y -= BAND_HEIGHT + 2
        canvas.rect(left + width * band.left / 100, sheets.y, width * band.width / 100, 3, 0, 1)
        label = wrap(band.label, width * 0.4, 7.5)[0]
        sheets.text(left + width * min(band.left, 60) / 100, sheets.y + 5.5, label, 7.5)
