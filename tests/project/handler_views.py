"""The URLconf for test_handler.py. As a script, it runs the `dispatchfallback` command with these views."""

import asyncio
import itertools
import threading
from collections import defaultdict
from pathlib import Path

from django.conf import settings
from django.core import signals
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.http import FileResponse, HttpResponse, JsonResponse, StreamingHttpResponse
from django.urls import path
from django.utils import timezone

PRIVATE_TEXT = "a made-up caller's details"
CHUNK = b"x" * (64 << 10)
# What has happened to each stream, under the name that its test chose.
records = defaultdict(lambda: {"chunks": 0, "events": []})
gates = defaultdict(threading.Event)
_streaming = threading.local()


def plain(request):
    response = HttpResponse(request.body or b"plain")
    response.set_cookie("first", "1")
    response.set_cookie("second", "2")
    return response


def endless(request, kind, name):
    def chunks():
        try:
            for records[name]["chunks"] in itertools.count(1):
                yield CHUNK
        finally:
            records[name]["events"].append("closed")

    async def async_chunks():
        try:
            for records[name]["chunks"] in itertools.count(1):
                yield CHUNK
        finally:
            records[name]["events"].append("closed")

    # Keeping a reference means that only the handler can close the generator, not the garbage collector.
    kept_open.append(async_chunks() if kind == "async" else chunks())
    return StreamingHttpResponse(kept_open[-1])


def gated(request, kind, name):
    """Sends one line, waits for the test to open the gate, and then sends another or fails."""

    def last_line():
        assert gates[name].wait(60)
        if "fail" in request.GET:
            raise ValueError(PRIVATE_TEXT)
        return "last\n"

    def chunks():
        yield "first\n"
        yield ""
        yield last_line()

    async def async_chunks():
        yield "first\n"
        yield ""
        yield await asyncio.to_thread(last_line)

    return StreamingHttpResponse(async_chunks() if kind == "async" else chunks())


def rows(request, name):
    def lines():
        _streaming.name = name
        for migration in MigrationRecorder.Migration.objects.order_by("pk").iterator(chunk_size=1):
            yield f"{migration.app} {MigrationRecorder.Migration.objects.count()}\n"
        records[name]["events"].append("body ended")

    return StreamingHttpResponse(lines())


def record_finish(**kwargs):
    if name := getattr(_streaming, "name", None):
        records[name]["events"].append("request finished")


def file(request, name):
    files[name] = Path(settings.DATA_DIR, "download").open("rb")  # noqa: SIM115
    return FileResponse(files[name])


def record(request, name):
    return JsonResponse(records[name] | {"file_closed": name in files and files[name].closed})


def open_gate(request, name):
    gates[name].set()
    return HttpResponse()


def thread_state(request):
    state = {"zone": timezone.get_current_timezone_name(), "thread": threading.current_thread().name}
    state["was_connected"] = connection.connection is not None
    connection.ensure_connection()
    timezone.activate("Asia/Tokyo")
    return JsonResponse(state)


kept_open, files = [], {}
urlpatterns = [
    path("plain", plain),
    path("endless/<kind>/<name>", endless),
    path("gated/<kind>/<name>", gated),
    path("rows/<name>", rows),
    path("file/<name>", file),
    path("record/<name>", record),
    path("open/<name>", open_gate),
    path("thread", thread_state),
    path("actions", thread_state),
]

if __name__ == "__main__":
    import sys

    from dispatchfallback import cli

    settings.ROOT_URLCONF, settings.MIDDLEWARE = __name__, []
    signals.request_finished.connect(record_finish)
    if "--impatient" in sys.argv:
        from dispatchfallback import serving

        sys.argv.remove("--impatient")
        serving._STALL_SECONDS = 0.2
    cli.main()
