"""Serves the manual under Help, because there may be no internet during an outage."""

from pathlib import Path

import markdown
from django.conf import settings
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe

from dispatchfallback.core.access import public
from dispatchfallback.core.roles import Role

# The table of contents, in the README's order. A test fails if a page in docs/ is missing from it.
CONTENTS = {
    "One-page guides": [
        f"guides/{role}"
        for role in ("dispatcher", "relay", "commander", "supervisor", "viewer", "administrator")
    ],
    "During an outage": [
        "board",
        "console",
        "commands",
        "failures",
        "notifications",
        "rosters",
        "catch-up",
        "paper",
        "review",
        "glossary",
    ],
    "For administrators": [
        "installing",
        "setup",
        "administering",
        "backups",
        "procedures",
        "lists",
        "messages",
        "paging",
        "files",
        "promises",
    ],
    "For programmers": ["api", "architecture", "extending", "data-attributes", "testing", "performance"],
}
PICTURE_TYPES = {".png": "image/png", ".svg": "image/svg+xml"}


@public
def own_guide(request: HttpRequest) -> HttpResponse:
    """Open the guide for the user's role, or the dispatcher's for someone who is not signed in."""
    roles = getattr(request.user, "roles", [])
    return redirect("manual", f"guides/{next((role for role in Role if role in roles), Role.DISPATCHER)}.md")


@public
def page(request: HttpRequest, name: str) -> HttpResponseBase:
    """Serve a page or a picture at the path that it has in docs/, so that the pages' links work."""
    folder = Path(settings.ASSETS, "docs")
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.*")}
    path = files.get(name)
    if path and path.suffix in PICTURE_TYPES:
        return FileResponse(path.open("rb"), content_type=PICTURE_TYPES[path.suffix])
    if not path or path.suffix != ".md":
        raise Http404("The manual has no such page.")
    html = markdown.markdown(path.read_text(encoding="utf-8"), extensions=["tables", "fenced_code", "toc"])
    context = {
        "name": name,
        "is_guide": name.startswith("guides/"),
        "title": _title(path),
        "html": mark_safe(html.replace("\\|", "|").replace("<pre>", '<pre tabindex="0">')),
        "contents": [
            (heading, [(f"{stem}.md", _title(files[f"{stem}.md"])) for stem in stems])
            for heading, stems in CONTENTS.items()
        ],
    }
    return render(request, "core/manual.html", context)


def _title(path: Path) -> str:
    return path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
