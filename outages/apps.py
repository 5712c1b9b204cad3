from django.apps import AppConfig


class OutagesConfig(AppConfig):
    name = "outages"

    def ready(self) -> None:
        from dispatchfallback.core.lists import loading
        from outages.lists import Contacts

        loading.register(Contacts())
