"""The `dispatchfallback` command."""

import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from dispatchfallback import data_folder

USAGE = """\
Usage: dispatchfallback COMMAND [OPTIONS]

  serve            Start the console (--demo opens a made-up agency)
  setup            Set up the agency and its first account without a browser
  token            Print a new API token for a user
  load             Load cards, units, streets or another list from a CSV or Excel file
  export           Export the cards, the catch-up, a PDF or a list
  backup           Write everything to one file, while the console serves
  restore          Fill an empty data folder from a backup
  verify           Check the database and the journal's chain
  recover          Let someone back in who cannot sign in

`dispatchfallback COMMAND --help` lists a command's options."""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        print(USAGE)
        return
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A redirected Windows console cannot encode every name.
            stream.reconfigure(errors="backslashreplace")
    # Not setdefault: another Django project's variable must not choose our database.
    os.environ["DJANGO_SETTINGS_MODULE"] = "dispatchfallback.settings"
    if arguments[0] == "serve" and "--demo" in arguments:
        data_folder.switch_to_demonstration()
    try:
        import dispatchfallback.settings  # noqa: F401  (Django would hide the reason for a failure here)
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(["dispatchfallback", *arguments])
