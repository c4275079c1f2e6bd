"""The `perennial` command."""

import logging
import os
import sys
from importlib import import_module
from types import TracebackType

from django.conf import ENVIRONMENT_VARIABLE, settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandParser, execute_from_command_line, handle_default_options
from django.db import OperationalError

from config.environment import choose_settings

logger = logging.getLogger(__name__)


def main() -> None:
    try:
        _load_settings()
        import_module("config.celery")  # So that tasks are sent to the configured broker.
        if settings.LOG_FORMAT == "json" and "--traceback" not in sys.argv:
            sys.excepthook = _log_crash
        execute_from_command_line(sys.argv)
    except (ImproperlyConfigured, OperationalError) as error:
        if "--traceback" in sys.argv:
            raise
        cause = str(error).strip().partition("\n")[0]
        if isinstance(error, OperationalError):
            cause = f"Cannot use the database. Check DATABASE_URL and PERENNIAL_HOME. ({cause})"
        sys.exit(cause)


def _log_crash(_kind: object, error: BaseException, _traceback: TracebackType | None) -> None:
    logger.critical("The command crashed.", exc_info=error)


def _load_settings() -> None:
    """Left to Django, a mistake in the settings would surface as "Unknown command"."""
    parser = CommandParser(add_help=False, allow_abbrev=False, called_from_command_line=True)
    parser.add_argument("--settings")
    parser.add_argument("--pythonpath")
    handle_default_options(parser.parse_known_args()[0])
    choose_settings()
    name = os.environ[ENVIRONMENT_VARIABLE]
    try:
        import_module(name)
    except ModuleNotFoundError as error:
        raise ImproperlyConfigured(f"Cannot load the settings “{name}”: {error}.") from error
