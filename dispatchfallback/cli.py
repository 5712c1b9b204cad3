"""The `dispatchfallback` command."""

import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from dispatchfallback import data_folder, reloading

USAGE = """\
Usage: dispatchfallback COMMAND [OPTIONS]

  serve            Start the console (--demo opens a made-up agency)
  setup            Set up the agency and its first account without a browser
  token            Print a new API token for a user
  load             Load cards, units, streets or another list from a CSV or Excel file
  export           Export cards, catch-up files, a PDF or a list
  backup           Back up everything to one file, even while the console is running
  restore          Fill an empty data folder from a backup
  verify           Check the database and the journal's hash chain
  recover          Restore access for a user who cannot sign in

`dispatchfallback COMMAND --help` lists a command's options."""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        print(USAGE)
        return
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected Windows console cannot encode every character of a name.
            stream.reconfigure(errors="backslashreplace")
    if arguments[0] == "serve" and "--reload" in arguments:
        reloading.run(lambda: _run_command(arguments))
    else:
        _run_command(arguments)


def _run_command(arguments: list[str]) -> None:
    # Overwrite the variable, so that a value left by another Django project cannot choose the database.
    os.environ["DJANGO_SETTINGS_MODULE"] = "dispatchfallback.settings"
    if arguments[0] == "serve" and "--demo" in arguments:
        data_folder.switch_to_demonstration()
    try:
        import dispatchfallback.settings  # noqa: F401  (Django would hide the reason for a failure here)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(["dispatchfallback", *arguments])
