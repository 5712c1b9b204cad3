"""The pages for printing blank cards and for typing in handwritten ones."""

import json
from itertools import groupby
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.contrib import messages
from django.db.models import Count, Max, Min
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from catchup.actions.paper import MAX_BLANKS, MAX_UNITS, PaperForm
from catchup.models import Blank
from catchup.paper import blanks, card_layout
from dispatchfallback.core import clock
from dispatchfallback.core.access import signed_in
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment
from dispatchfallback.core.views.posting import posted
from outages.queries import on_screen
from outages.views.outage_choice import chosen_outage, outage_picker

UNIT_COLUMNS = {box.name: box.label for box in card_layout.UNIT}
# The form's rows above and below the units.
ROWS_ABOVE_UNITS = (
    [card_layout.PaperBox("blank", "Blank card number", 1), *card_layout.RECEIVED],
    *card_layout.CALL_ROWS,
    [card_layout.NARRATIVE],
    card_layout.HANDOFF,
)
ROW_BELOW_UNITS = card_layout.CLOSING


class Box(NamedTuple):
    name: str
    label: str
    span: int
    value: str
    errors: list[str]


@signed_in(Permission.CATCH_UP, "GET", "POST")
def handwritten(request: HttpRequest, user: User) -> HttpResponse:
    form = request.POST
    count = max([3, *(index for index in range(1, MAX_UNITS + 1) if f"unit_{index}" in form)])
    rows = [{name: form.get(f"{name}_{index}", "") for name in UNIT_COLUMNS} for index in range(1, count + 1)]
    fields = {name: form[name] for name in PaperForm.base_fields if name in form}
    result = posted(request, user, fields | {"type": "card.paper", "units": json.dumps(rows)})
    if result.answer:
        messages.success(request, f"Saved as {result.answer['card']}.")
        return redirect(
            f"{reverse('handwritten')}?{urlencode({name: form.get(name, '') for name in ('outage', 'date')})}"
        )
    outage = chosen_outage(request) if request.GET.get("outage") else on_screen()
    typed = result.typed or {"date": request.GET.get("date") or str(timezone.localdate(clock.now()))}
    errors = dict(result.errors)

    def box(name: str, label: str, span: int = 1) -> Box:
        return Box(name, label, span, typed.get(name, ""), errors.pop(name, []))

    context: dict[str, Any] = {
        "rows_above": [[box(*each) for each in row] for row in ROWS_ABOVE_UNITS],
        "units": [
            [box(f"{name}_{index}", label) for name, label in UNIT_COLUMNS.items()]
            for index in range(1, count + 1)
        ],
        "row_below": [box(*each) for each in ROW_BELOW_UNITS],
    }
    context |= {
        "posted": result,
        "other_errors": errors,
        "unaccounted": _unaccounted_ranges(),
        **outage_picker(outage),
    }
    return render(request, "catchup/handwritten.html", context)


def _unaccounted_ranges() -> list[dict[str, Any]]:
    """Return the blank cards that are not accounted for, in ranges of consecutive numbers.

    If a higher number has been used, the cards in the range are probably on someone's desk.
    """
    last_used = Blank.objects.exclude(card=None).aggregate(last=Max("pk"))["last"] or 0
    unused = enumerate(Blank.objects.filter(card=None, reason=""))
    ranges = (
        [blank for _, blank in group] for _, group in groupby(unused, lambda pair: pair[1].pk - pair[0])
    )
    return [
        {"first": cards[0], "last": cards[-1], "count": len(cards), "may_be_missing": cards[0].pk < last_used}
        for cards in ranges
    ]


@signed_in(Permission.CATCH_UP, "GET", "POST")
def blank_cards(request: HttpRequest, user: User) -> HttpResponse:
    result = posted(request, user)
    if answer := result.answer:
        message = (
            f"Blank cards {answer['first']} to {answer['last']} are ready. Print them below."
            if "run" in answer
            else "Those blank cards are now accounted for."
        )
        messages.success(request, message)
        return redirect("blanks")
    runs = Blank.objects.values("run").annotate(
        first=Min("pk"), last=Max("pk"), total=Count("pk"), used=Count("card"), when=Min("printed")
    )
    context = {
        "posted": result,
        "runs": runs.order_by("-run"),
        "unaccounted": _unaccounted_ranges(),
        "max_count": MAX_BLANKS,
    }
    return render(request, "catchup/blanks.html", context)


@signed_in(Permission.CATCH_UP)
def print_blanks(request: HttpRequest, user: User, run: int) -> HttpResponse:
    unused = Blank.objects.filter(run=run, card=None)
    if not unused:
        raise Http404("That run of blank cards does not exist, or all of its cards have been used.")
    return attachment(f"blank-cards-{run}.pdf", blanks.pdf_file(Agency.current(), unused), "application/pdf")
