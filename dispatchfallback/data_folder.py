"""Where the database and the secret key are kept."""

import os
import secrets
import tempfile
from pathlib import Path

import platformdirs
from django.core.exceptions import ImproperlyConfigured

DATA_DIR_VARIABLE = "DISPATCHFALLBACK_DATA_DIR"
DEMO_VARIABLE = "DISPATCHFALLBACK_DEMO"


def location() -> Path:
    """Return the data folder: the one that the environment names, or else the platform's default."""
    chosen = os.environ.get(DATA_DIR_VARIABLE) or platformdirs.user_data_dir(
        "dispatchfallback", appauthor=False
    )
    return Path(chosen).expanduser().resolve()


def switch_to_demonstration() -> None:
    """Point the environment at the demonstration's folder, away from real data. Call before settings load."""
    os.environ.update({DATA_DIR_VARIABLE: str(location() / "demo"), DEMO_VARIABLE: "1"})
    for name in ("DATABASE_URL", "REDIS_URL", "DISPATCHFALLBACK_SECRET_KEY", "DISPATCHFALLBACK_BACKUP_DIR"):
        os.environ.pop(name, None)


def prepare(folder: Path) -> str:
    """Create the folder if it does not exist, and return its secret key."""
    path = folder / "secret-key"
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        if not path.exists() or not path.stat().st_size:
            # Write a temporary file and rename it, so that a power failure cannot leave half a key.
            with tempfile.NamedTemporaryFile("w", dir=folder, delete=False, encoding="ascii") as draft:
                draft.write(secrets.token_urlsafe(50))
            Path(draft.name).replace(path)
        return path.read_text(encoding="ascii").strip()
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be used: {error.strerror}. "
            f"Set {DATA_DIR_VARIABLE} to a writable folder."
        ) from error
