"""Runs a transport in the test's own process, with no queue or courier."""

from dispatchfallback.core.sending import transports
from dispatchfallback.core.sending.transports.common import Job


def job(url, recipient="", **details):
    details = {"subject": "CAD is down", "body": "Use the radio.", "agency": "Madeup Dispatch"} | details
    return Job(url=url, recipient=recipient, key="0123", written="2026-03-02T15:00:00-08:00", **details)


def deliver(url, recipient="", **details):
    transports.for_url(url).deliver(job(url, recipient, **details))
