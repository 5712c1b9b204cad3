"""The clock's formats as filters, built into every template."""

from django import template

from dispatchfallback.core import clock

register = template.Library()

for function in (clock.iso, clock.time_text, clock.day_text, clock.full_text):
    register.filter(function.__name__, function)
