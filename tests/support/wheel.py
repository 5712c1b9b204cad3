"""Builds and installs the wheel."""

import subprocess
import sys

from tests.support.site import ROOT, Site


def installed(folder):
    """Return the wheel's path, and a site that runs the installed command instead of the checkout's."""
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = folder.glob("*.whl")
    target = folder / "installed"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", target, wheel]
    subprocess.run(install, check=True, capture_output=True)
    (program,) = (
        target.glob("*/dispatchfallback*.exe")
        if sys.platform == "win32"
        else [target / "bin/dispatchfallback"]
    )
    return wheel, Site(folder / "data", [program], PYTHONPATH=str(target))
