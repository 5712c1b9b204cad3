from django.apps import AppConfig


class OutagesConfig(AppConfig):
    name = "outages"

    def ready(self) -> None:
        from dispatchfallback.core.lists import loading
        from dispatchfallback.core.live import chores
        from outages import actions, guests
        from outages.lists import Contacts

        actions.register_all()
        loading.register(Contacts())
        chores.CHORES.append(guests.dismiss_the_idle)
