"""Works through the queue for as long as the server runs.

One thread reads and writes the database, and never waits for the network. Each attempt waits on a thread of
its own. A message stays queued until its result is saved, so a crash can repeat it but cannot lose it.
"""

import logging
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

from django.db import Error as DatabaseError
from django.db import connection

from dispatchfallback.core import clock, journal, logs
from dispatchfallback.core.models import Agency, Message
from dispatchfallback.core.sending import addresses, queue, results
from dispatchfallback.core.sending.couriers import Courier, IdleCouriers, Result
from dispatchfallback.core.sending.lease import Lease
from dispatchfallback.core.sending.results import Report
from dispatchfallback.core.sending.schedule import Schedule, Turn
from dispatchfallback.core.sending.services import Services
from dispatchfallback.core.sending.transports.common import Job

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5
# A result waits this long for those of other running attempts, so that they can share a journal entry.
GATHER_SECONDS = 0.5
# A message that has no result after this long is shown as not sent, even though its attempt goes on.
SLOW_SECONDS = 10
STOP_SECONDS = 2
TOO_OLD = "It became too old to send."


@dataclass
class Attempt:
    turn: Turn
    courier: Courier
    result: Result | None = None

    def run(self, job: Job) -> None:
        self.result = self.courier.deliver(job)
        queue.has_news.set()


class Sender:
    def __init__(self) -> None:
        self.attempts: dict[int, Attempt] = {}
        self._lease, self._schedule, self._idle = Lease(), Schedule(), IdleCouriers()
        self._unsaved: dict[int, Report] = {}
        self._unsaved_since = 0.0
        self._urls: dict[str, str] = {}
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sender", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """Stop without waiting for any other server. Messages that were being tried stay queued."""
        self._stopping.set()
        queue.has_news.set()
        if self._thread.is_alive():
            self._thread.join(STOP_SECONDS)

    def _run(self) -> None:
        is_failing = False
        while not self._stopping.is_set():
            queue.has_news.clear()
            try:
                self.step()
                is_failing = False
            except Exception as error:
                if not is_failing:
                    logger.error("Sending messages failed, and will be tried again: %s", logs.cause_of(error))
                is_failing = True
                connection.close()
            queue.has_news.wait(POLL_SECONDS)
        with suppress(DatabaseError):
            self.close()

    def step(self) -> None:
        """Collect the attempts that have ended, start those that are due, and save the results."""
        self._collect()
        if self._unsaved and time.monotonic() - self._unsaved_since >= GATHER_SECONDS:
            # If the database cannot save results, this raises before any more messages go out.
            self._save()
        queued = Message.objects.filter(state=Message.State.QUEUED)
        if not (self.attempts or self._unsaved or queued.exists()):
            self._schedule = Schedule()
            self._lease.release()
        elif self._lease.hold():
            # The queue is read after the lease is taken, so it has nothing that the last holder sent.
            self._work_on(list(queued))
        else:
            self._abandon_attempts()
        if self._unsaved and not self.attempts:
            self._save()

    def close(self) -> None:
        self._abandon_attempts()
        self._idle.close_unused(seconds=0)
        if self._unsaved:
            self._save()
        self._lease.release()

    def _collect(self) -> None:
        for pk, attempt in list(self.attempts.items()):
            if attempt.result is not None:
                del self.attempts[pk]
                self._idle.put_back(attempt.courier)
                self._schedule.postpone(attempt.turn.message, time.monotonic())
                attempt.turn.latest_error = attempt.result.error
                self._report(Report(pk, attempt.result))
        self._idle.close_unused()

    def _abandon_attempts(self) -> None:
        self._collect()
        for attempt in self.attempts.values():
            attempt.courier.kill()
        self.attempts, self._schedule = {}, Schedule()

    def _report(self, report: Report) -> None:
        if not self._unsaved:
            self._unsaved_since = time.monotonic()
        self._unsaved[report.message_id] = report

    def _save(self) -> None:
        results.save(list(self._unsaved.values()))
        for pk, report in self._unsaved.items():
            if report.result.is_permanent:
                # If someone sends it again, it starts with no wait.
                self._schedule.turns.pop(pk, None)
        self._unsaved = {}

    def _work_on(self, messages: list[Message]) -> None:
        now, services = time.monotonic(), Services()
        if services.urls != self._urls:
            # An administrator may have just corrected a service.
            self._schedule.hurry(now)
        self._urls = services.urls
        usable = []
        for message in messages:
            is_settled = message.pk in self.attempts or message.pk in self._unsaved
            if not is_settled and (obstacle := self._obstacle(message, services)):
                self._report(Report(message.pk, Result(obstacle, is_permanent=True), was_attempted=False))
            elif message.pk in self.attempts or not addresses.problem(message.to, services):
                usable.append((message, addresses.parse(message.to).service))
        self._schedule.follow(usable, now)
        running = [attempt.turn for attempt in self.attempts.values()]
        for turn in self._schedule.next_to_try(running, self._unsaved, now):
            self._begin(turn, services)
        for pk, turn in self._schedule.turns.items():
            if now - turn.first_seen > SLOW_SECONDS and not turn.message.error and pk not in self._unsaved:
                self._report(Report(pk, Result(results.SLOW), was_attempted=False))

    def _begin(self, turn: Turn, services: Services) -> None:
        if turn.message.kind == Message.Kind.PAGE:
            # The lock waits for any action that began to reword or withdraw the page while it was held.
            with journal.writing():
                turn.message.refresh_from_db()
            if turn.message.state != Message.State.QUEUED:
                return
        job = _job_for(turn.message, services)
        try:
            attempt = Attempt(turn, self._idle.take())
        except OSError as error:
            self._schedule.postpone(turn.message, time.monotonic())
            self._report(Report(turn.message.pk, Result(f"Sending could not start ({error.strerror}).")))
            return
        threading.Thread(target=attempt.run, args=[job], name="courier", daemon=True).start()
        self.attempts[turn.message.pk] = attempt

    def _obstacle(self, message: Message, services: Services) -> str:
        """Return why a message must not be tried again, or "" if it may be."""
        if message.expires > clock.now():
            return addresses.problem(message.to, services)
        turn = self._schedule.turns.get(message.pk)
        return f"{(turn and turn.latest_error) or message.error} {TOO_OLD}".strip()


def _job_for(message: Message, services: Services) -> Job:
    agency, (service, recipient) = Agency.current(), addresses.parse(message.to)
    return Job(
        url=services.route(service, recipient),
        recipient=recipient,
        subject=message.subject,
        body=message.body,
        agency=agency.name,
        key=journal.digest_of([agency.epoch, message.pk, message.queued.timestamp()])[:32],
        written=message.created.astimezone(agency.zone).isoformat(),
    )
