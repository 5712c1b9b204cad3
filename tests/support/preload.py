"""What the fork server does once, so that the processes forked from it need not. See `forking`.

It imports libraries only. Each forked process imports the product itself, and so reads its own settings.
Nothing here may start a thread or install Twisted's reactor (`daphne.server` does), because the forked
processes would share it.
"""

import gc
import importlib
import sys

from django.contrib.auth.hashers import Argon2PasswordHasher

LIBRARIES = """
    argon2 autobahn.wamp.protocol autobahn.websocket.protocol channels.consumer channels.layers
    charset_normalizer cryptography.x509 daphne.http_protocol django.contrib.auth.password_validation
    django.contrib.messages django.core.cache django.core.handlers.asgi
    django.core.management.commands.migrate django.core.serializers.json django.db.backends.sqlite3.base
    django.db.migrations django.forms django.shortcuts django.template.backends.django
    django.template.defaulttags django.utils.log django.views.generic markdown openpyxl platformdirs psycopg
    psycopg_pool rapidfuzz reportlab.graphics.barcode reportlab.graphics.shapes reportlab.pdfbase.ttfonts
    reportlab.platypus segno servestatic tomlkit tomllib tqdm twisted.internet.asyncioreactor
    twisted.internet.endpoints twisted.internet.ssl
"""

for name in LIBRARIES.split():
    importlib.import_module(name)
assert "twisted.internet.reactor" not in sys.modules

# Argon2's real costs take a quarter of a second for each sign-in. A test in test_commands.py checks those.
Argon2PasswordHasher.time_cost = Argon2PasswordHasher.parallelism = 1
Argon2PasswordHasher.memory_cost = 8

# Otherwise each forked process would copy all of this memory when its garbage collector first ran.
gc.freeze()
