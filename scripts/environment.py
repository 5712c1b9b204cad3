"""Creates the checkout's virtual environment from the lock files, using the standard library alone."""

import os
import subprocess
import sys
import venv
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / ".venv"
PROGRAMS = FOLDER / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def prepare(lock_name: str) -> None:
    """Install one lock file, unless it is already installed. Only the installation needs the network."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("dispatchfallback needs Python 3.11 or later, and this is " + sys.version.split()[0] + ".")
    lock = ROOT / "requirements" / f"{lock_name}.txt"
    installed = FOLDER / f"installed-{lock.name}"
    if PYTHON.exists() and installed.exists() and installed.read_bytes() == lock.read_bytes():
        return
    print(f"Installing {lock.relative_to(ROOT)} into {FOLDER}. This happens once.", file=sys.stderr)
    try:
        if not (PYTHON.exists() and any(PROGRAMS.glob("pip*"))):
            venv.create(FOLDER, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"Could not create a virtual environment: {error}\nOn Debian or Ubuntu, install python3-venv."
        )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    if subprocess.run([*pip, "-r", str(lock)], stdout=sys.stderr).returncode:
        sys.exit("The packages could not be installed; pip's reason is above. This step needs the internet.")
    installed.write_bytes(lock.read_bytes())


def tool(name: str) -> str:
    """Return the path of a program that is installed in the environment."""
    return str(PROGRAMS / name)


def become(*arguments: str) -> NoReturn:
    """Replace this process with the environment's Python, which gets the signals and sets the exit status."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows has no true exec. There, the prompt would come back while the program was still running.
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(130)
