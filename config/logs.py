"""Log lines that hold no tokens and no personal data.

No pattern can recognise a name or a token, so whatever could quote one is left out whole: the
message of an exception, the path of a request, and the text that a library fills into its message.
"""

import json
import logging
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from traceback import walk_tb

from django.http import HttpRequest

_WITHHELD = "[withheld]"
_OUR_PACKAGES = ("config", "orders", "payments", "subscriptions")
# Of Celery's values, those that name a task and its fate.
_HARMLESS_KEYS = ("id", "name", "description")
# For the libraries that fill in a message before they log it.
_QUOTATION = re.compile(
    r"""(?<=^Invalid\ request\ from\ ).*  # gunicorn goes on with an address and the request
    | (?<!\w)'[^']*' | "[^"]*" | \S+@\S+ | \?\S+""",
    re.VERBOSE | re.DOTALL,
)


class JSONFormatter(logging.Formatter):
    """One object on a line. A record's `extra={"fields": {…}}` joins it."""

    def __init__(self, *, details: bool = False) -> None:
        super().__init__()
        self._details = details

    def format(self, record: logging.LogRecord) -> str:
        line = self._heading(record) | getattr(record, "fields", {})
        if traceback := self._traceback(record):
            line["traceback"] = traceback
        return json.dumps(line, default=str)

    def _heading(self, record: logging.LogRecord) -> dict[str, str]:
        return {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage() if self._details else _message(record),
        }

    def _traceback(self, record: logging.LogRecord) -> str:
        if not (record.exc_info and (error := record.exc_info[1])):
            return ""
        if self._details:
            return self.formatException(record.exc_info)
        return "\nwhich led to ".join(map(_whereabouts, reversed(list(_with_causes(error)))))


class TextFormatter(JSONFormatter):
    """The same, for people."""

    def format(self, record: logging.LogRecord) -> str:
        line = "{time} {level} {logger}: {message}".format_map(self._heading(record))
        fields = "".join(f" {key}={value}" for key, value in getattr(record, "fields", {}).items())
        return f"{line}{fields}\n{self._traceback(record)}".rstrip()


def _message(record: logging.LogRecord) -> str:
    if isinstance(request := getattr(record, "request", None), HttpRequest):
        route = f"/{match.route}" if (match := request.resolver_match) else "request"
        return f"{request.method} {route} answered {getattr(record, 'status_code', 'in error')}."
    ours = record.name.partition(".")[0] in _OUR_PACKAGES
    template = str(_shown(record.msg, trusted=True))
    if not record.args:
        return template if ours else _QUOTATION.sub(_WITHHELD, template)
    try:
        if isinstance(record.args, Mapping):
            return template % {
                key: _shown(value, trusted=ours or key in _HARMLESS_KEYS)
                for key, value in record.args.items()
            }
        return template % tuple(_shown(value, trusted=ours) for value in record.args)
    except (KeyError, TypeError, ValueError):  # Logging would report it, with the values in full.
        return template


def _shown(value: object, *, trusted: bool) -> object:
    if isinstance(value, BaseException):
        return _kind(value)
    return value if trusted or isinstance(value, int | float | None) else _WITHHELD


def _kind(error: BaseException) -> str:
    """Its class, with such codes as the system, a mail server or PostgreSQL gave it."""
    codes = [getattr(error, name, None) for name in ("errno", "smtp_code", "sqlstate")]
    codes.append(getattr(getattr(error, "diag", None), "constraint_name", None))
    known = ", ".join(str(code) for code in codes if code)
    return f"{type(error).__name__} ({known})" if known else type(error).__name__


def _with_causes(error: BaseException | None) -> Iterator[BaseException]:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        yield error
        error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _whereabouts(error: BaseException) -> str:
    frames = (
        f"\n  {frame.f_code.co_filename}:{line} in {frame.f_code.co_name}"
        for frame, line in walk_tb(error.__traceback__)
    )
    return _kind(error) + "".join(frames)
