from typing import Any

from django.http import HttpRequest

from outages import queries


def drill(request: HttpRequest) -> dict[str, Any]:
    return {"drill_is_running": queries.running_drill}
