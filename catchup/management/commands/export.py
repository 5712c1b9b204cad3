import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from cards.filters import STATES, CardFilter
from catchup.exports import EXPORTS, Export, ExportRequest
from dispatchfallback.core import access_log, hooks
from dispatchfallback.core.actions import COMMAND_LINE
from dispatchfallback.core.commands import DataCommand
from outages.queries import outage_by_number_or_latest


class Command(DataCommand):
    help = "Export a list, or an outage's cards, catch-up files, printouts or report. This changes no data."

    def add_arguments(self, parser: ArgumentParser) -> None:
        choices_help = "; ".join(f"{what} ({', '.join(export.formats)})" for what, export in EXPORTS.items())
        choices_help += f"; {', '.join(hooks.lists)} (csv)"
        parser.add_argument("what", choices=[*EXPORTS, *hooks.lists], metavar="WHAT", help=choices_help)
        parser.add_argument(
            "--format",
            type=str.lower,
            metavar="F",
            help="default: PATH's extension, or else the first format listed",
        )
        parser.add_argument("--output", type=Path, metavar="PATH", help="default: standard output")
        parser.add_argument("--outage", metavar="N", help="default: the open outage, or else the latest")
        parser.add_argument(
            "--batch",
            metavar="N",
            default="",
            help="for catchup: export this frozen batch instead of every card",
        )
        parser.add_argument("--state", choices=STATES, help="for cards and stack: only cards in this state")
        parser.add_argument(
            "--since", metavar="TIME", help="for cards and stack: only cards received from TIME on"
        )
        parser.add_argument(
            "--until", metavar="TIME", help="for cards and stack: only cards received up to TIME"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        agency, list_kind = self.agency(), hooks.lists.get(options["what"])
        export = Export({"csv": lambda _: list_kind.csv_file()}) if list_kind else EXPORTS[options["what"]]
        for name, needed in {
            "batch": "batch",
            **dict.fromkeys(("state", "since", "until"), "filters"),
        }.items():
            if options[name] and export.takes != needed:
                raise CommandError(f"--{name} does not apply to {options['what']}.")
        formats = export.formats
        path: Path | None = None if options["output"] == Path("-") else options["output"]
        suffix = path.suffix.lower()[1:] if path else ""
        file_format = options["format"] or (suffix if suffix in formats else next(iter(formats)))
        if file_format not in formats:
            raise CommandError(f"{options['what']} comes as {' or '.join(formats)}, not as {file_format}.")
        if file_format == "pdf" and path is None and sys.stdout.isatty():
            raise CommandError("A PDF cannot be shown in a terminal. Add --output FILE.pdf.")
        outage = outage_by_number_or_latest(options["outage"])
        content = formats[file_format](
            ExportRequest(agency, outage, CardFilter(options, outage), options["batch"])
        )
        try:
            if path:
                path.write_bytes(content)
            else:
                # Write bytes, because Windows would otherwise change the encoding and the line endings.
                sys.stdout.buffer.write(content)
                sys.stdout.buffer.flush()
        except OSError as error:
            raise CommandError(f"Cannot write to {path or 'standard output'}: {error.strerror}.") from error
        access_log.note(COMMAND_LINE.username, f"Exported {options['what']}.{file_format}")
        where = f" to {path}" if path else ""
        subject = list_kind.label if list_kind else "the binder" if options["what"] == "binder" else outage
        self.note(f"Exported {str(subject).lower()}{where}." if subject else "There has been no outage yet.")
