"""The page for loading a file. It sends the file again at each step, so the server keeps no copy."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from dispatchfallback.core import hooks
from dispatchfallback.core.access import actor_of, require_permission, signed_in
from dispatchfallback.core.actions import Refusal
from dispatchfallback.core.loading.loaders import Loader, Options
from dispatchfallback.core.models import Agency, User
from dispatchfallback.core.roles import Permission
from dispatchfallback.core.tables import UnreadableFile, encodings
from dispatchfallback.core.tables.table import MAX_BYTES, too_large

MAX_PROBLEMS_SHOWN = 200


@signed_in(Permission.READ_LISTS, "GET", "POST")
def load(request: HttpRequest, user: User, name: str) -> HttpResponse:
    loader = hooks.loaders.get(name)
    if loader is None:
        raise Http404(f"There is nothing called {name} to load.")
    require_permission(user, loader.permission)
    context: dict[str, Any] = {"loader": loader, "is_list": name in hooks.lists}
    if request.method == "GET":
        context |= {
            "encodings": encodings.WESTERN | encodings.OTHERS,
            "date_orders": Agency.DateOrder.choices,
            "most_bytes": MAX_BYTES,
            "too_large": too_large(),
        }
        return render(request, "core/load.html", context)
    try:
        _step(request, user, loader, context)
    except UnreadableFile as error:
        context |= {"problems": error.problems[:MAX_PROBLEMS_SHOWN], "problem_count": len(error.problems)}
    except Refusal as refusal:
        context |= {"problems": [str(refusal)], "problem_count": 1}
    return render(request, "core/load_step.html", context)


def _step(request: HttpRequest, user: User, loader: Loader, context: dict[str, Any]) -> None:
    """Read, match, validate and, if confirmed, save the file. Each stage adds its results to `context`."""
    sent, file = request.POST, request.FILES.get("file")
    if file is None:
        raise UnreadableFile("Choose a file first.")
    options = Options(
        column_map={
            heading.field: sent[key] for heading in loader.headings if (key := f"map-{heading.field}") in sent
        },
        replace="replace" in sent and "replace" in loader.options,
        date_order=sent.get("date_order", "") if sent.get("date_order") in Agency.DateOrder.values else "",
        **{name: sent.get(name, "").strip() for name in ("encoding", "sheet", "outage")},
    )
    table = loader.read(file, options)
    indexes = loader.match(table.header, options)
    first_row = table.rows[0].cells if table.rows else [""] * len(table.header)
    context["header"] = [name for name in table.header if name]
    context["matches"] = [
        (heading, table.header[index], "" if heading.field == "password" else first_row[index])
        if (index := indexes.get(heading.field)) is not None
        else (heading, "", "")
        for heading in loader.headings
    ]
    context["plan"] = plan = loader.check(table, indexes, options)
    context["notes"] = table.notes
    if sent.get("confirm") == plan.fingerprint:
        context["result"] = plan.store(actor_of(request, user), lambda steps: None)
    elif "confirm" in sent:
        table.notes.insert(0, "The file or the saved data has changed since the preview. Check it again.")
