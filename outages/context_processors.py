from typing import Any

from django.http import HttpRequest

from outages import queries


def drill(request: HttpRequest) -> dict[str, Any]:
    """Tell templates whether a drill is running. The query runs only if a template uses the value."""
    return {"drill_is_running": queries.running_drill}
