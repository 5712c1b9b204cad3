from django.apps import AppConfig


class CoreConfig(AppConfig):
    name = "dispatchfallback.core"

    def ready(self) -> None:
        from django.contrib.auth.signals import user_logged_in, user_logged_out
        from django.db.backends.signals import connection_created

        from dispatchfallback.core import database_file
        from dispatchfallback.core.backups.schedule import Schedule
        from dispatchfallback.core.lists import loading, people
        from dispatchfallback.core.live import chores
        from dispatchfallback.core.signing_in import shifts

        connection_created.connect(database_file.remember)
        user_logged_in.connect(shifts.begin)
        user_logged_out.connect(shifts.end)
        loading.register(people.People())
        chores.CHORES.append(Schedule().back_up_when_due)
