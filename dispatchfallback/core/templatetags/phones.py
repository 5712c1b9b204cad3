"""Template filters that turn phone numbers into links that can be tapped to call."""

import re

from django import template
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

register = template.Library()

# In free text, match only a number that has ten digits or is punctuated like a phone number. That keeps house
# numbers and license plates from becoming links.
_IN_TEXT = re.compile(
    r"(?<![\w-])((?:\+?1[ .-]?)?(?:\([0-9]{3}\) ?|[0-9]{3}[ .-]?)[0-9]{3}[ .-]?[0-9]{4}"
    r"|[0-9]{3}[.-][0-9]{4})(?![\w-])"
)


def _link(number: str) -> SafeString:
    return format_html('<a class="phone-number" href="tel:{}">{}</a>', re.sub(r"[^+0-9]", "", number), number)


@register.filter
def with_phone_links(text: str) -> SafeString:
    """Escape free text, and link each phone number in it."""
    pieces = _IN_TEXT.split(text)
    return mark_safe(
        "".join(_link(piece) if index % 2 else escape(piece) for index, piece in enumerate(pieces))
    )


@register.filter
def phone_link(text: str) -> SafeString:
    """Link the value of a phone number field. The number can be in any country's format."""
    is_one_number = re.fullmatch(r"\+?[0-9(][0-9 ().-]{1,17}[0-9]", text) and not _IN_TEXT.findall(text)[1:]
    return _link(text) if is_one_number else with_phone_links(text)
