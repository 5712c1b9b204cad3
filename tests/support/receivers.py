"""Servers on the loopback address that receive the product's messages: SMTP, SNPP and a webhook.

Each runs for the length of a `with` block, and does what its `mode` says when a message arrives:

- `accept` adds the message to `received`.
- `defer` refuses it for now, and `refuse` refuses it for good.
- `hang` does not answer, and `drip` answers forever, one byte at a time. Each lasts until the mode changes,
  and then drops the connection without accepting the message.
"""

import asyncio
import email.policy
import json
import socketserver
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler
from typing import Any
from urllib.parse import parse_qsl

from aiosmtpd.controller import Controller

from tests.support.services import free_port

POLL_SECONDS = 0.02


@dataclass
class Received:
    to: list[str]
    subject: str
    body: str
    raw: Any
    """The parsed email, the SNPP commands, or the webhook's request target and content."""


class Receiver:
    def __init__(self, mode="accept"):
        self.mode, self.received, self.attempts = mode, [], 0
        self.modes = {}
        """Modes for single recipients, which take the place of `mode`."""
        self.stalled = 0
        """How many connections are hanging or dripping now."""
        self.refusal = "No such recipient"

    def mode_for(self, recipient):
        return self.modes.get(recipient, self.mode)

    def stall(self, recipient, write):
        """Yield for as long as the connection should hang or drip. The caller sleeps between turns."""
        self.stalled += 1
        try:
            while (mode := self.mode_for(recipient)) in ("hang", "drip"):
                if mode == "drip":
                    write(b"2")
                yield
        finally:
            self.stalled -= 1

    def release(self):
        self.mode, self.modes = "accept", {}


class MailServer(Receiver):
    """A real SMTP server. `options` go to aiosmtpd's `Controller`."""

    def __init__(self, mode="accept", **options):
        super().__init__(mode)
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}?from=dispatch@example.org"
        self._controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=30, **options)

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *failure):
        self.release()
        self._controller.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.attempts += 1
        mode = self.mode_for(address)
        if mode == "accept":
            envelope.rcpt_tos.append(address)
            return "250 OK"
        for _ in self.stall(address, server.transport.write):
            await asyncio.sleep(POLL_SECONDS)
        if mode in ("hang", "drip"):
            server.transport.abort()
        return f"550 {self.refusal}" if mode == "refuse" else "451 Try again later"

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        body = mail.get_content().replace("\r\n", "\n").removesuffix("\n")
        self.received.append(Received(list(envelope.rcpt_tos), str(mail["Subject"]), body, mail))
        return "250 Queued"


class _ThreadedReceiver(Receiver):
    handler: type[socketserver.StreamRequestHandler]

    def __init__(self, mode="accept"):
        super().__init__(mode)
        self._server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), self.handler)
        self._server.daemon_threads, self._server.receiver = True, self
        self.port = self._server.server_address[1]

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[POLL_SECONDS], daemon=True).start()
        return self

    def __exit__(self, *failure):
        self.release()
        self._server.shutdown()
        self._server.server_close()

    def decide(self, recipient, write):
        """Count an attempt, stall if the mode says so, and return the mode."""
        self.attempts += 1
        mode = self.mode_for(recipient)
        with suppress(OSError):
            for _ in self.stall(recipient, write):
                time.sleep(POLL_SECONDS)
        return mode


class _PagerHandler(socketserver.StreamRequestHandler):
    def handle(self):
        with suppress(OSError):
            self.converse(self.server.receiver)

    def reply(self, line):
        self.wfile.write(f"{line}\r\n".encode())

    def converse(self, receiver):
        commands, pagers, text = [], [], ""
        self.reply("220 SNPP Gateway Ready")
        for line in self.rfile:
            commands.append(line.decode().rstrip("\r\n"))
            verb, argument = commands[-1][:4].upper(), commands[-1].partition(" ")[2]
            if verb == "LOGI":
                self.reply("250 Login Accepted" if argument == receiver.login else "550 Invalid Login")
            elif verb == "PAGE":
                pagers.append(argument)
                self.reply("250 Pager ID Accepted")
            elif verb == "MESS":
                text = argument
                self.reply("250 Message OK")
            elif verb == "DATA" and receiver.takes_data:
                self.reply("354 Begin Input; End with <CRLF>'.'<CRLF>")
                text = "\n".join(self.lines_until_dot())
                self.reply("250 Message OK")
            elif verb == "SEND":
                mode = receiver.decide(pagers[0], self.wfile.write)
                if mode in ("hang", "drip"):
                    return
                if mode == "accept":
                    receiver.received.append(Received(pagers, "", text, commands))
                replies = {"accept": "250 Message Sent Successfully", "defer": "554 Error, failed"}
                self.reply(replies.get(mode, f"550 {receiver.refusal}"))
            elif verb == "QUIT":
                self.reply("221 OK, Goodbye")
                return
            else:
                self.reply("500 Command Not Implemented")

    def lines_until_dot(self):
        # Like some real gateways, this ends the text at any line that is only a dot once it is trimmed.
        for line in self.rfile:
            if line.strip() == b".":
                return
            yield line.decode().rstrip("\r\n")


class PagingServer(_ThreadedReceiver):
    """An SNPP server. Without `takes_data` it has only level 1, in which a message is one line."""

    handler = _PagerHandler
    takes_data, login = True, ""

    @property
    def url(self):
        return f"snpp://127.0.0.1:{self.port}"


class _WebhookHandler(BaseHTTPRequestHandler):
    def do_POST(self):
        receiver = self.server.receiver
        text = self.rfile.read(int(self.headers["Content-Length"])).decode()
        content = json.loads(text) if "json" in self.headers["Content-Type"] else dict(parse_qsl(text))
        mode = receiver.decide(self.path, self.wfile.write)
        if mode in ("hang", "drip"):
            return
        if mode == "accept":
            to = [content["topic"]] if "topic" in content else []
            raw = {"target": self.path, "content": content}
            receiver.received.append(Received(to, content.get("title", ""), content["message"], raw))
        answer = b"{}" if mode == "accept" else receiver.refusal.encode()
        self.send_response({"accept": 200, "defer": 503, "refuse": 404, "redirect": 307}[mode])
        if mode == "redirect":
            self.send_header("Location", receiver.redirect_to)
        self.send_header("Content-Length", str(len(answer)))
        self.end_headers()
        self.wfile.write(answer)

    def log_message(self, *arguments):
        pass


class Webhook(_ThreadedReceiver):
    """An HTTP server for Apprise's JSON, form, ntfy and Gotify requests. It also has the mode `redirect`."""

    handler = _WebhookHandler
    redirect_to = ""

    @property
    def url(self):
        return f"json://127.0.0.1:{self.port}/hook"
