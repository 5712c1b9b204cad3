"""Phone numbers that can be tapped to call."""

import re

from django import template
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

register = template.Library()

# In running text, only what is punctuated as a phone number or has ten digits, so never a house or a plate.
_IN_TEXT = re.compile(
    r"(?<![\w-])((?:\+?1[ .-]?)?(?:\([0-9]{3}\) ?|[0-9]{3}[ .-]?)[0-9]{3}[ .-]?[0-9]{4}"
    r"|[0-9]{3}[.-][0-9]{4})(?![\w-])"
)


def _link(number: str) -> SafeString:
    return format_html('<a class="phone-number" href="tel:{}">{}</a>', re.sub(r"[^+0-9]", "", number), number)


@register.filter
def with_phone_links(text: str) -> SafeString:
    pieces = _IN_TEXT.split(text)
    return mark_safe("".join(_link(each) if index % 2 else escape(each) for index, each in enumerate(pieces)))


@register.filter
def phone_link(text: str) -> SafeString:
    """For a field that is known to hold a phone number, in any country's form."""
    is_one_number = re.fullmatch(r"\+?[0-9(][0-9 ().-]{1,17}[0-9]", text) and not _IN_TEXT.findall(text)[1:]
    return _link(text) if is_one_number else with_phone_links(text)
