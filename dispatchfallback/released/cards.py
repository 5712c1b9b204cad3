"""Version 0.1's tables of a card's fields, in the shapes that they had."""

from cards import fields
from cards.vocabulary import TextField

FIELDS = {name: TextField(field.label, field.limit) for name, field in fields.FIELDS.items()}
