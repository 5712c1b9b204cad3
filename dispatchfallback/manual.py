"""The manual, inside the product: on the day there may be no internet to read it on."""

import re
from pathlib import Path

import markdown
from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe

from dispatchfallback.core.access import public
from dispatchfallback.core.roles import Role


@public
def own_guide(request: HttpRequest) -> HttpResponse:
    held = getattr(request.user, "roles", [])
    return redirect("manual", f"guides/{next((role for role in Role if role in held), Role.DISPATCHER)}.md")


@public
def page(request: HttpRequest, name: str) -> HttpResponse:
    """At the same paths as in docs/, so that its links hold."""
    folder = Path(settings.ASSETS, "docs")
    files = {path.relative_to(folder).as_posix(): path for path in sorted(folder.rglob("*.md"))}
    if name not in files:
        raise Http404("The manual has no such page.")
    texts = {each: path.read_text(encoding="utf-8") for each, path in files.items()}
    titles = {each: re.split(r"[#\n] ?", text)[1] for each, text in texts.items()}
    html = markdown.markdown(texts[name], extensions=["tables", "fenced_code", "toc"])
    context = {
        "name": name,
        "title": titles[name],
        "html": mark_safe(html.replace("\\|", "|").replace("<pre>", '<pre tabindex="0">')),
        "guides": [(f"guides/{role}.md", role.label) for role in Role],
        "topics": [(each, title) for each, title in titles.items() if "/" not in each],
    }
    return render(request, "core/manual.html", context)
