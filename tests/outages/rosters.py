"""Reads the rows of the Staff callback page and of the Volunteers page."""

import html
import re

from django.utils.html import strip_tags


def rows_of(page):
    """Return the words in each person's row, by name, in the page's order."""
    rows = re.findall(r'(?s)data-person="([^"]*)"[^>]*>(.*?)</li>', page)
    return {html.unescape(name): " ".join(html.unescape(strip_tags(row)).split()) for name, row in rows}
