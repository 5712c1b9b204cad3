from django.apps import AppConfig


class CoreConfig(AppConfig):
    name = "dispatchfallback.core"

    def ready(self) -> None:
        from dispatchfallback.core.lists import loading, people

        loading.register(people.People())
