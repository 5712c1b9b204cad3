import errno
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.urls import reverse

from dispatchfallback import demo, hosts
from dispatchfallback.core import first_run
from dispatchfallback.core.commands import DataCommand
from dispatchfallback.core.models import Agency


class Command(DataCommand):
    help = "Bring the database up to date and serve the console."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host", default="127.0.0.1", help="address to listen on; 0.0.0.0 serves the whole network"
        )
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
        parser.add_argument("--demo", action="store_true", help="open a made-up agency in its own folder")

    def handle(self, *args: Any, **options: Any) -> None:
        # Importing Daphne installs its event loop, which no other command needs.
        from daphne.endpoints import build_endpoint_description_strings
        from daphne.server import Server

        from dispatchfallback.asgi import application

        host, port = options["host"], options["port"]
        if not 0 <= port <= 65535:
            raise CommandError(f"--port must be from 0 to 65535, not {port}.")
        if options["demo"]:
            demo.prepare()
        names = hosts.names_for(host)
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, *names]
        endpoints = build_endpoint_description_strings(host=host, port=port)
        # Daphne would otherwise close every socket after a day.
        server = Server(application, endpoints=endpoints, websocket_timeout=-1)
        failures: list[BaseException] = []

        def refused(failure: Any) -> None:
            failures.append(getattr(failure.value, "socketError", failure.value))
            server.stop()

        agency = Agency.objects.first()
        server.listen_error = refused
        server.ready_callable = lambda: self.announce(
            f"http://{names[0]}:{server.listening_addresses[0][1]}", agency
        )
        server.run()
        if failures:
            in_use = getattr(failures[0], "errno", None) == errno.EADDRINUSE
            advice = "The console may be running already; or choose another --port." if in_use else ""
            raise CommandError(f"Cannot listen on {host}, port {port}: {failures[0]}. {advice}".strip())

    def announce(self, address: str, agency: Agency | None) -> None:
        if agency is None:
            lines = [
                "First start. Open this link to set up your agency (it works once):",
                f"  {address}{reverse('setup', args=[first_run.setup_code()])}",
            ]
        else:
            lines = [f"{agency.name}: the console is at {address}/"]
            if agency.is_demo:
                lines += demo.instructions()
        self.stdout.write("\n".join([*lines, f"Data folder: {settings.DATA_DIR}", "Press Ctrl+C to stop."]))
        self.stdout.flush()
