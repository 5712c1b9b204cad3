"""Reads Django's sessions and users with prepared queries, because every action reads one of each."""

from datetime import datetime
from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from dispatchfallback.core import prepared
from dispatchfallback.core.models import User


@prepared.query
def _session(key: str, now: datetime) -> QuerySet[Session]:
    return Session.objects.filter(session_key=key, expire_date__gt=now)


@prepared.query
def _user(pk: int) -> QuerySet[User]:
    return User.objects.filter(pk=pk, is_active=True)


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        sessions = _session(self.session_key or "", timezone.now())
        return self.decode(sessions[0].session_data) if sessions else super().load()


class Backend(ModelBackend):
    def get_user(self, user_id: Any) -> Any:
        return prepared.first(_user(user_id))
