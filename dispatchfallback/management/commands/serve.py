"""`dispatchfallback serve`: starts the console."""

import errno
import io
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import segno
from django.conf import settings
from django.core.management import CommandError
from django.urls import reverse

from dispatchfallback import certificates, demo, hosts
from dispatchfallback.core import first_run
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.models import Agency
from dispatchfallback.core.sending import services
from dispatchfallback.core.sending.sender import Sender

PLAIN_HTTP_WARNING = (
    "Warning: this is plain HTTP, so others on the network could read passwords and calls. Add --https."
)


class Command(DataCommand):
    help = "Bring the database up to date and serve the console."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host", default="127.0.0.1", help="address to listen on; 0.0.0.0 serves the whole network"
        )
        parser.add_argument(
            "--port", type=int, default=8000, help="port to listen on (default 8000); 0 picks a free one"
        )
        parser.add_argument(
            "--demo", action="store_true", help="open a made-up agency, in a separate data folder"
        )
        parser.add_argument(
            "--https", action="store_true", help="serve HTTPS with a certificate that the server creates"
        )
        parser.add_argument(
            "--cert", type=Path, metavar="FILE", help="serve HTTPS with your own PEM certificate"
        )
        parser.add_argument(
            "--key", type=Path, metavar="FILE", help="the certificate's key, if it is in a separate file"
        )
        # cli.py acts on this flag, before Django loads any code that might be broken.
        parser.add_argument(
            "--reload", action="store_true", help="for development: restart when the code changes"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        # Importing this installs Daphne's event loop, which `serve --help` does not need.
        from dispatchfallback import serving

        host, port = options["host"], options["port"]
        if not 0 <= port <= 65535:
            raise CommandError(f"--port must be from 0 to 65535, not {port}.")
        if options["demo"]:
            demo.prepare()
        names = hosts.names_for(host)
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, *names]
        tls, agency = self.certificate(options), Agency.if_set_up()
        if tls:
            # The cookie gets a different name, because a browser would not let a later plain HTTP server
            # replace a secure cookie.
            settings.SESSION_COOKIE_SECURE = True
            settings.SESSION_COOKIE_NAME += "_https"
        is_shared = not hosts.is_loopback(names[0]) and not settings.BEHIND_PROXY
        sender = Sender()
        if problem := services.variable_problem():
            self.note(f"Warning: {problem}")

        def announce(actual_port: int) -> None:
            # Sending waits until now, so that a server that cannot listen sends nothing.
            sender.start()
            address = f"{'https' if tls else 'http'}://{names[0]}:{actual_port}"
            lines = [*([_qr_code(f"{address}/")] if is_shared else []), *_welcome(address, agency)]
            if tls and not options["cert"]:
                lines += [
                    f"To trust this server on a workstation or phone, open: {address}{reverse('trust')}"
                ]
                lines += [f"Certificate authority fingerprint: {certificates.fingerprint()}"]
            if is_shared and not tls:
                self.note(PLAIN_HTTP_WARNING)
            self.stdout.write(
                "\n".join([*lines, f"Data folder: {settings.DATA_DIR}", "Press Ctrl+C to stop."])
            )
            self.stdout.flush()

        try:
            serving.serve(host, port, tls, announce)
        except OSError as error:
            in_use = error.errno == errno.EADDRINUSE
            advice = "The console may be running already. If not, choose another --port." if in_use else ""
            raise CommandError(f"Cannot listen on {host}, port {port}: {error}. {advice}".strip()) from error
        finally:
            sender.stop()

    def certificate(self, options: dict[str, Any]) -> tuple[Path, Path] | None:
        """Return the paths of the certificate and its key, or None for plain HTTP."""
        if options["cert"]:
            pair = options["cert"], options["key"] or options["cert"]
            certificates.check(*pair)
            return pair
        if options["key"]:
            raise CommandError("--key can be used only with --cert.")
        if not options["https"]:
            return None
        had_authority = certificates.authority_file().exists()
        path, is_new = certificates.generate(settings.ALLOWED_HOSTS)
        if had_authority and is_new:
            self.note(
                "The server created a new certificate authority, because the old one does not cover this "
                "machine's names or is about to expire. Each workstation must trust the new one."
            )
        return path, path


def _welcome(address: str, agency: Agency | None) -> list[str]:
    if agency is None:
        link = f"{address}{reverse('setup', args=[first_run.setup_code()])}"
        return ["First start. Open this link to set up your agency (it works once):", f"  {link}"]
    return [f"{agency.name}: the console is at {address}/", *(demo.instructions() if agency.is_demo else [])]


def _qr_code(address: str) -> str:
    drawing = io.StringIO()
    segno.make_qr(address).terminal(drawing, border=2, compact=True)
    return drawing.getvalue()
