from django.apps import AppConfig


class OutagesConfig(AppConfig):
    name = "outages"

    def ready(self) -> None:
        from dispatchfallback.core.lists import loading
        from outages import actions
        from outages.lists import Contacts

        actions.register_all()
        loading.register(Contacts())
