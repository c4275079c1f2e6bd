"""What a run did."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from orders.money import Money, plain, with_code

_MOST_PROBLEMS = 100
_LABELS = {
    "cycles": "Cycles served",
    "orders": "Orders",
    "charges": "Charges",
    "declined": "Declined",
    "in_doubt": "Payments in doubt",
    "deferred": "Put off to the next run",
    "errors": "Stopped with an error",
    "renewed": "Renewed",
    "expired": "Expired",
    "cancelled": "Cancelled",
}


@dataclass
class Figures:
    #: Cycles served.
    cycles: int = 0
    orders: int = 0
    #: Payments in which money was taken.
    charges: int = 0
    declined: int = 0
    #: Payments that are pending, or whose outcome is unknown.
    in_doubt: int = 0
    #: Payments put off to the next run because their processor was unavailable.
    deferred: int = 0
    #: Subscriptions that went into `error`.
    errors: int = 0
    renewed: int = 0
    expired: int = 0
    cancelled: int = 0
    #: Money taken, by currency.
    paid: dict[str, Money] = field(default_factory=dict)
    #: Installments settled on account, by currency.
    on_account: dict[str, Money] = field(default_factory=dict)
    #: What went wrong outside any one subscription's status, for staff.
    problems: list[str] = field(default_factory=list)

    @classmethod
    def from_json(cls, figures: Mapping[str, Any]) -> Self:
        sums = {
            name: {code: Money(amount, code) for code, amount in figures.get(name, {}).items()}
            for name in ("paid", "on_account")
        }
        return cls(**{**figures, **sums})

    def add_money(self, money: Money, *, on_account: bool) -> None:
        sums, code = self.on_account if on_account else self.paid, money.currency.code
        sums[code] = Money(sums[code].amount + money.amount, code) if code in sums else money

    def add_problem(self, problem: str) -> None:
        if problem not in self.problems and len(self.problems) < _MOST_PROBLEMS:
            self.problems.append(problem)

    def add(self, other: "Figures") -> None:
        for name in _COUNTS:
            setattr(self, name, getattr(self, name) + getattr(other, name))
        for money in other.paid.values():
            self.add_money(money, on_account=False)
        for money in other.on_account.values():
            self.add_money(money, on_account=True)
        for problem in other.problems:
            self.add_problem(problem)

    def as_json(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in _COUNTS},
            "paid": {code: plain(money) for code, money in sorted(self.paid.items())},
            "on_account": {code: plain(money) for code, money in sorted(self.on_account.items())},
            "problems": self.problems,
        }


_COUNTS = tuple(figure.name for figure in fields(Figures) if figure.type is int)


def labelled(figures: Mapping[str, Any]) -> list[tuple[str, str]]:
    """`Figures.as_json()` for people to read, without what is zero."""
    rows = [(label, f"{figures[name]:,}") for name, label in _LABELS.items() if figures.get(name)]
    for name, label in (("paid", "Paid"), ("on_account", "On account")):
        sums = sorted(figures.get(name, {}).items())
        rows += [(label, with_code(Money(amount, code))) for code, amount in sums]
    return rows
