"""Django settings. docs/installing.md lists the environment variables that change them."""

import os
from pathlib import Path
from typing import Any

import dj_database_url
from django.core.exceptions import ImproperlyConfigured

from dispatchfallback import data_folder

DATA_DIR = data_folder.location()
DEMO = bool(os.environ.get(data_folder.DEMO_VARIABLE))
_stored_key = data_folder.prepare(DATA_DIR)
SECRET_KEY = os.environ.get("DISPATCHFALLBACK_SECRET_KEY") or _stored_key
DEBUG = False
# `serve --host` adds this machine's own names and addresses.
ALLOWED_HOSTS = [
    "localhost",
    "127.0.0.1",
    "[::1]",
    *os.environ.get("DISPATCHFALLBACK_ALLOWED_HOSTS", "").replace(",", " ").split(),
]
if any("*" in name for name in ALLOWED_HOSTS):
    raise ImproperlyConfigured("DISPATCHFALLBACK_ALLOWED_HOSTS must list host names, with no wildcard.")
# Set this only if nothing but an HTTPS proxy can reach the server, since it then trusts proxy headers.
BEHIND_PROXY = bool(os.environ.get("DISPATCHFALLBACK_BEHIND_PROXY"))
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if BEHIND_PROXY else None

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django_htmx",
    "dispatchfallback",
    "dispatchfallback.core",
    "outages",
    "cards",
    "catchup",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "dispatchfallback.core.middleware.PrivacyMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "dispatchfallback.core.middleware.AgencyMiddleware",
]
ROOT_URLCONF = "dispatchfallback.urls"
ASGI_APPLICATION = "dispatchfallback.asgi.application"


def _database(url: str) -> dict[str, Any]:
    """Return the database settings for `url`. With no URL, use SQLite in the data folder."""
    database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "db.sqlite3"}
    if url:
        try:
            database = dict(dj_database_url.parse(url))
        except ValueError as error:
            raise ImproperlyConfigured(f"DATABASE_URL cannot be read: {error}") from error
    options = database.setdefault("OPTIONS", {})
    if database["ENGINE"] == "django.db.backends.sqlite3":
        # FULL puts each commit on the disk before it is acknowledged. IMMEDIATE makes writers wait in line.
        # In the default mode, a transaction that reads before it writes would fail instead of waiting.
        options.update(
            init_command="PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            transaction_mode="IMMEDIATE",
            timeout=10,
        )
        database["CONN_MAX_AGE"] = None
    elif database["ENGINE"] == "django.db.backends.postgresql":
        # Use a pool, because CONN_MAX_AGE leaks a connection per thread under ASGI.
        options["pool"] = {"min_size": 1, "max_size": 20, "timeout": 4}
        options.setdefault("connect_timeout", 4)
        database["CONN_HEALTH_CHECKS"] = True
    else:
        raise ImproperlyConfigured("DATABASE_URL must name a PostgreSQL or SQLite database.")
    return database


DATABASES = {"default": _database(os.environ.get("DATABASE_URL", ""))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

CHANNEL_LAYERS: dict[str, dict[str, Any]] = {"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}}
if _redis := os.environ.get("REDIS_URL"):
    # Use the pub/sub layer, because RedisChannelLayer loses idle connections with redis-py 8.
    CHANNEL_LAYERS["default"] = {
        "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
        "CONFIG": {"hosts": [_redis]},
    }

# A wheel holds templates/, static/ and docs/ inside this package; a checkout holds them beside it.
_package = Path(__file__).resolve().parent
ASSETS = _package if (_package / "templates").is_dir() else _package.parent
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "dispatchfallback.core.context_processors.page",
                "outages.context_processors.drill",
                "catchup.readiness.guide.context",
            ],
            "builtins": ["dispatchfallback.core.templatetags.clock"],
        },
    }
]
STATIC_URL = "/static/"

EXTRA_FONTS = list(filter(None, os.environ.get("DISPATCHFALLBACK_FONTS", "").split(os.pathsep)))

# This is checked where it is used, so that a mistake in it never stops the console from starting.
SMTP_URL = os.environ.get("DISPATCHFALLBACK_SMTP_URL", "").strip()

try:
    BACKUP_SECONDS = max(1, 60 * float(os.environ.get("DISPATCHFALLBACK_BACKUP_MINUTES") or 5))
except ValueError:
    raise ImproperlyConfigured("DISPATCHFALLBACK_BACKUP_MINUTES must be a number, such as 5.") from None

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["dispatchfallback.core.signing_in.sessions.Backend"]
SESSION_ENGINE = "dispatchfallback.core.signing_in.sessions"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "board"
LOGOUT_REDIRECT_URL = "sign-in"
# Browsers share cookies between ports. The demonstration has its own cookie name, so that trying it does not
# sign anyone out of the real console.
SESSION_COOKIE_NAME = "dispatchfallback_demo" if DEMO else "dispatchfallback"
SESSION_COOKIE_SECURE = BEHIND_PROXY
CSRF_FAILURE_VIEW = "dispatchfallback.core.views.errors.csrf_failure"
DATA_UPLOAD_MAX_MEMORY_SIZE = 256 * 1024

USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "dispatchfallback.core.logs.Formatter",
            "format": "{asctime} {levelname} {name}: {message}",
            "style": "{",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    # A refused request is explained to its sender and not logged, since its traceback would bury real errors.
    # channels_redis is silenced because `doorbell` reports a Redis failure once.
    "loggers": {
        "django": {"level": "ERROR"},
        "django.security": {"level": "CRITICAL"},
        "channels_redis": {"level": "CRITICAL"},
    },
}
