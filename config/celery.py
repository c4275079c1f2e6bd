"""For Celery: `celery -A config worker` and `celery -A config beat`."""

import logging
from logging.handlers import WatchedFileHandler

from celery import Celery
from celery.signals import setup_logging

from config.environment import choose_settings

choose_settings()
app = Celery("perennial")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@setup_logging.connect
def keep_djangos_logging(loglevel: int, logfile: str | None, **_others: object) -> None:
    """Celery's own handlers would quote exceptions. With a receiver here, it installs none."""
    logging.getLogger("celery").setLevel(loglevel)
    if logfile:
        root, handler = logging.getLogger(), WatchedFileHandler(logfile)
        handler.setFormatter(root.handlers[0].formatter)
        root.handlers = [handler]
