"""`serve --reload`: restarts the server when a source file changes, using Django's autoreloader.

As with `runserver`, a parent process starts the server again each time that it exits with status 3. Unlike
`runserver`, the server keeps the main thread, where Daphne handles Ctrl+C, and a second thread watches the
files. Static files and the manual are read on each request, so they need no restart.
"""

import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from django.utils import autoreload

_ROOT = Path(__file__).resolve().parent.parent
_FOLDERS = ("dispatchfallback", "outages", "cards", "catchup", "templates")
_SUFFIXES = (".py", ".html", ".toml", ".csv")
_RESTART_STATUS = 3


def is_active() -> bool:
    """Return whether this process is a server that the reloader started."""
    return os.environ.get(autoreload.DJANGO_AUTORELOAD_ENV) == "true"


def run(serve: Callable[[], None]) -> None:
    """Call `serve` in a child process, and again in a new one after each change, until Ctrl+C."""
    with suppress(KeyboardInterrupt):
        if not is_active():
            # Exiting by an exception makes `restart_with_reloader` end the child too.
            signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
            sys.exit(autoreload.restart_with_reloader())
        watcher = threading.Thread(target=_Watcher().run_loop, name="reloader", daemon=True)
        watcher.start()
        try:
            serve()
        except Exception:
            traceback.print_exc()
            print("The server could not start. It will try again when a file changes.", file=sys.stderr)
            # On Windows, Ctrl+C cannot interrupt a wait that has no timeout.
            while watcher.is_alive():
                watcher.join(0.5)


def _source_files() -> set[Path]:
    paths = (path for folder in _FOLDERS for path in (_ROOT / folder).rglob("[!.]*"))
    return {path for path in paths if path.suffix in _SUFFIXES}


class _Watcher(autoreload.StatReloader):
    """Watches the project's source files. Django's own class would miss a new one, such as a migration."""

    def __init__(self) -> None:
        super().__init__()
        self._files = _source_files()

    def watched_files(self, include_globs: bool = True) -> Iterator[Path]:
        for path in _source_files() ^ self._files:
            self.notify_file_changed(path)
        return iter(self._files)

    def notify_file_changed(self, path: str | os.PathLike[str]) -> None:
        print(f"{Path(path).relative_to(_ROOT)} changed. Restarting.", file=sys.stderr, flush=True)
        # `sys.exit` would end only this thread. The database is safe from a sudden exit, as from a crash.
        os._exit(_RESTART_STATUS)
