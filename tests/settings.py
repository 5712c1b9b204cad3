"""The product's own settings, pointed at a scratch folder so that no test can touch real data."""

import atexit
import os
import shutil
import tempfile

from tests.support.databases import ON_POSTGRESQL

_scratch = tempfile.mkdtemp(prefix="dispatchfallback-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("DISPATCHFALLBACK_") and "_TEST_" not in name]:
    del os.environ[_name]
_database = os.environ["DISPATCHFALLBACK_TEST_POSTGRES"] if ON_POSTGRESQL else ""
os.environ.update(DISPATCHFALLBACK_DATA_DIR=_scratch, DATABASE_URL=_database, REDIS_URL="")

from dispatchfallback.settings import *  # noqa: E402, F403

# Argon2 is slow by design. The servers that tests start still use it: see support/preload.py.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if ON_POSTGRESQL:
    DATABASES["default"]["TEST"] = {"NAME": f"dispatchfallback_test_{os.getpid()}"}  # noqa: F405
