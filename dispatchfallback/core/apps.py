from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class CoreConfig(AppConfig):
    name = "dispatchfallback.core"

    def ready(self) -> None:
        from django.contrib.auth.signals import user_logged_in, user_logged_out
        from django.db.backends.signals import connection_created

        from dispatchfallback.core import database_file
        from dispatchfallback.core.signing_in import shifts

        connection_created.connect(database_file.remember)
        user_logged_in.connect(shifts.begin)
        user_logged_out.connect(shifts.end)
        autodiscover_modules("extensions")
