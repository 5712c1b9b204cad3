"""A hash of the server's templates and static files, so that an open page can tell that it is outdated."""

import functools
import hashlib
from pathlib import Path

from django.conf import settings


@functools.cache
def current() -> str:
    digest = hashlib.sha256()
    for folder in ("static", "templates"):
        files = (path for path in Path(settings.ASSETS, folder).rglob("*") if path.is_file())
        for path in sorted(files, key=Path.as_posix):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
