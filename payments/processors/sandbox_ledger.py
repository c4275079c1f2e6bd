"""The sandbox gateway's own books.

They are a file of their own, apart from Perennial's database, so that they outlive a rollback, a
crash or a restored backup, as a real gateway's would.
"""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings

from orders.models import Storefront
from orders.money import Money

_SCHEMA = """
CREATE TABLE IF NOT EXISTS entry (
    storefront TEXT NOT NULL, key TEXT NOT NULL, token TEXT NOT NULL, currency TEXT NOT NULL,
    amount TEXT NOT NULL, state TEXT NOT NULL, at TEXT NOT NULL, refund_of TEXT NOT NULL,
    UNIQUE (storefront, key)
);
CREATE INDEX IF NOT EXISTS entry_declined ON entry (storefront, token) WHERE state = 'declined';
CREATE INDEX IF NOT EXISTS entry_refunds ON entry (storefront, refund_of) WHERE refund_of != '';
"""
_COLUMNS = "key, token, currency, amount, state, at, refund_of"
_BUSY_SECONDS = 60

TAKEN = "taken"
DECLINED = "declined"


@dataclass(frozen=True, slots=True)
class Entry:
    key: str
    token: str
    amount: Money
    state: str
    at: str
    refund_of: str = ""


class SandboxLedger:
    """One storefront's entries. Threads and processes take turns through `transaction()`."""

    def __init__(self, storefront: Storefront) -> None:
        self._storefront = storefront.uid.hex
        self._path = Path(settings.SANDBOX_LEDGER)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        with _turn, self._database as database:
            database.execute("BEGIN IMMEDIATE")
            yield

    def find(self, key: str) -> Entry | None:
        return next(self._select(self._database, "key = ?", key), None)

    def declines(self, token: str) -> int:
        return len(list(self._select(self._database, "state = 'declined' AND token = ?", token)))

    def refunded(self, key: str) -> Decimal:
        refunds = self._select(self._database, "refund_of != '' AND refund_of = ?", key)
        return sum((entry.amount.amount for entry in refunds if entry.state == TAKEN), Decimal(0))

    def write(self, entry: Entry) -> None:
        money = (entry.amount.currency.code, str(entry.amount.amount))
        self._database.execute(
            "INSERT INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
            " ON CONFLICT (storefront, key) DO UPDATE SET state = excluded.state",
            (
                self._storefront,
                entry.key,
                entry.token,
                *money,
                entry.state,
                entry.at,
                entry.refund_of,
            ),
        )

    def charges(self) -> Iterator[Entry]:
        """The money that was taken, oldest first."""
        return self._stream("state = ? AND refund_of = '' ORDER BY rowid")

    def refunds(self) -> Iterator[Entry]:
        """The money that was given back, oldest first."""
        return self._stream("state = ? AND refund_of != '' ORDER BY rowid")

    def in_state(self, state: str) -> Iterator[Entry]:
        """Charges and refunds, oldest first."""
        return self._stream("state = ? ORDER BY rowid", state)

    def _stream(self, condition: str, state: str = TAKEN) -> Iterator[Entry]:
        with closing(_connect(self._path)) as database:
            yield from self._select(database, condition, state)

    def _select(self, database: sqlite3.Connection, condition: str, value: str) -> Iterator[Entry]:
        query = f"SELECT {_COLUMNS} FROM entry WHERE storefront = ? AND {condition}"  # noqa: S608
        for key, token, currency, amount, *rest in database.execute(
            query, (self._storefront, value)
        ):
            yield Entry(key, token, Money(Decimal(amount), currency), *rest)

    @property
    def _database(self) -> sqlite3.Connection:
        if self._path not in _open:
            for stale in _open.values():
                stale.close()
            _open.clear()
            _open[self._path] = _connect(self._path)
        return _open[self._path]


# One connection serves a process. Opening and closing one costs more than a hundred charges.
_open: dict[Path, sqlite3.Connection] = {}
_turn = threading.Lock()


def _connect(path: Path) -> sqlite3.Connection:
    if not path.exists():
        _create(path)
    database = sqlite3.connect(
        path, timeout=_BUSY_SECONDS, isolation_level=None, check_same_thread=False
    )
    database.execute("PRAGMA synchronous = NORMAL")
    return database


def _create(path: Path) -> None:
    """Build it aside and link it into place: SQLite refuses two switches to WAL at once."""
    with TemporaryDirectory(dir=path.parent) as folder, suppress(FileExistsError):
        draft = Path(folder, path.name)
        with closing(sqlite3.connect(draft)) as database:
            database.executescript(f"PRAGMA journal_mode = WAL; {_SCHEMA}")
        path.hardlink_to(draft)
