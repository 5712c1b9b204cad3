"""Blank cards, and the form for those that were written on."""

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

from catchup.actions.paper import MOST_BLANKS, MOST_UNITS, PaperForm
from catchup.models import Blank
from catchup.paper import blanks, card_layout
from dispatchfallback.core import clock
from dispatchfallback.core.access import signed_in
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.views.files import attachment
from dispatchfallback.core.views.posting import posted
from outages.queries import on_screen
from outages.views.choosing import chosen_outage, outage_picker

UNIT_COLUMNS = {box.name: box.label for box in card_layout.UNIT}
# The form's rows above and below the units.
ABOVE = (
    [card_layout.PaperBox("blank", "Blank card number", 1), *card_layout.RECEIVED],
    *card_layout.CALL_ROWS,
    [card_layout.NARRATIVE],
    card_layout.HANDOFF,
)
BELOW = card_layout.CLOSING


class Box(NamedTuple):
    name: str
    label: str
    span: int
    value: str
    errors: list[str]


@signed_in(Permission.CATCH_UP, "GET", "POST")
def handwritten(request: HttpRequest, user: User) -> HttpResponse:
    form = request.POST
    count = max([3, *(index for index in range(1, MOST_UNITS + 1) if f"unit_{index}" in form)])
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
        "above": [[box(*each) for each in row] for row in ABOVE],
        "units": [
            [box(f"{name}_{index}", label) for name, label in UNIT_COLUMNS.items()]
            for index in range(1, count + 1)
        ],
        "below": [box(*each) for each in BELOW],
    }
    context |= {"posted": result, "others": errors, "missing": _unaccounted(), **outage_picker(outage)}
    return render(request, "catchup/handwritten.html", context)


def _unaccounted() -> list[dict[str, Any]]:
    """In unbroken stretches. One that lies below a card that was used is probably on someone's desk."""
    last_used = Blank.objects.exclude(card=None).aggregate(last=Max("pk"))["last"] or 0
    left = enumerate(Blank.objects.filter(card=None, reason=""))
    stretches = (
        [blank for _, blank in group] for _, group in groupby(left, lambda pair: pair[1].pk - pair[0])
    )
    return [
        {"first": each[0], "last": each[-1], "count": len(each), "is_gap": each[0].pk < last_used}
        for each in stretches
    ]


@signed_in(Permission.CATCH_UP, "GET", "POST")
def blank_cards(request: HttpRequest, user: User) -> HttpResponse:
    result = posted(request, user)
    if made := result.answer:
        said = (
            f"Numbered {made['first']} to {made['last']}. Print them below."
            if "run" in made
            else "Accounted for."
        )
        messages.success(request, said)
        return redirect("blanks")
    runs = Blank.objects.values("run").annotate(
        first=Min("pk"), last=Max("pk"), total=Count("pk"), used=Count("card"), when=Min("printed")
    )
    context = {
        "posted": result,
        "runs": runs.order_by("-run"),
        "missing": _unaccounted(),
        "most": MOST_BLANKS,
    }
    return render(request, "catchup/blanks.html", context)


@signed_in(Permission.CATCH_UP)
def print_blanks(request: HttpRequest, user: User, run: int) -> HttpResponse:
    unused = Blank.objects.filter(run=run, card=None)
    if not unused:
        raise Http404("There is no such run of blank cards, or all of it has been used.")
    return attachment(f"blank-cards-{run}.pdf", blanks.pdf_file(Agency.current(), unused), "application/pdf")
