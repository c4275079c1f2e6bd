"""For Celery: `celery -A config worker` and `celery -A config beat`."""

from celery import Celery

from config.environment import choose_settings

choose_settings()
app = Celery("perennial")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
