from django.apps import AppConfig


class CatchupConfig(AppConfig):
    name = "catchup"
