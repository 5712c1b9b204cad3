"""Date and time formats from `core.clock`. Every template can use these without `{% load %}`."""

from django import template

from dispatchfallback.core import clock

register = template.Library()

for function in (clock.iso, clock.time_text, clock.short_day_text, clock.day_text, clock.full_text):
    register.filter(function.__name__, function)

register.simple_tag(clock.date_order)
