from django.apps import AppConfig, apps
from django.db.models.signals import post_migrate


class SubscriptionsConfig(AppConfig):
    name = "subscriptions"
    verbose_name = "Subscriptions"

    def ready(self) -> None:
        from subscriptions.roles import create_missing_roles

        # Permissions are made app by app, and this one follows all of ours.
        post_migrate.connect(create_missing_roles, sender=apps.get_app_config("auth"))
