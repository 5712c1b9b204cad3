"""The exceptions that say why an action was not saved. Each has its HTTP status."""

from typing import Any


class Refusal(Exception):
    """Carries error messages by field name, and any facts that help the client decide what to do next."""

    status = 400

    def __init__(self, errors: dict[str, list[str]], **facts: Any) -> None:
        super().__init__(" ".join(message for messages in errors.values() for message in messages))
        self.errors = errors
        self.facts = facts


class Forbidden(Refusal):
    status = 403


class Conflict(Refusal):
    status = 409


class Invalid(Refusal):
    status = 422


class TooFast(Refusal):
    status = 429
