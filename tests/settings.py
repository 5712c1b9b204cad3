"""The product's own settings, pointed at a scratch folder so that no test can touch real data."""

import atexit
import os
import shutil
import tempfile

_scratch = tempfile.mkdtemp(prefix="dispatchfallback-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("DISPATCHFALLBACK_") and "_TEST_" not in name]:
    del os.environ[_name]
os.environ.update(DISPATCHFALLBACK_DATA_DIR=_scratch, DATABASE_URL="", REDIS_URL="")

from dispatchfallback.settings import *  # noqa: E402, F403

# Argon2 is slow by design. The servers that tests start still use it.
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
