"""What Perennial asks of a payment processor."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import ClassVar

from django.utils.functional import Promise

from orders.models import Storefront
from orders.money import Money

#: The query parameter in which a gateway's page hands a shopper's card session back.
CARD_SESSION = "card_session"


class GatewayError(Exception):
    """The gateway could not be asked. Its text holds no token and no secret."""


class InvalidNoticeError(Exception):
    """A webhook that the gateway did not sign, or that cannot be read."""


class Outcome(StrEnum):
    SUCCEEDED = "succeeded"
    #: Nothing moves now; the buyer is invoiced.
    ON_ACCOUNT = "on_account"
    #: Certainly no money moved, and none will under this key.
    DECLINED = "declined"
    #: The cardholder must take part. Final, unless the result has an `action_url`.
    ACTION_REQUIRED = "action_required"
    #: The gateway has it, and will decide later.
    PENDING = "pending"
    #: The money may or may not have moved: a timeout, a server error.
    UNKNOWN = "unknown"
    #: Certainly not acted on, through no fault of the shopper: no connection, a rate limit.
    UNAVAILABLE = "unavailable"
    #: From `look_up`: certainly no money has moved under this key, and it may be sent again.
    ABSENT = "absent"
    #: From `void` and `look_up`: no money moved, and none can any more.
    VOIDED = "voided"


@dataclass(frozen=True, slots=True)
class Result:
    outcome: Outcome
    #: The gateway's own id, which later requests carry as their `reference`.
    reference: str = ""
    #: The gateway's reason, for staff.
    code: str = ""
    #: The reason in a shopper's words. Never a token or a secret.
    message: str = ""
    #: For a decline: the payment method will never work again.
    hard: bool = False
    #: Where a shopper who pays in person is sent.
    action_url: str = ""


@dataclass(frozen=True, slots=True)
class Ready:
    """From `pre_process`: go on. The `reference` is committed before `process` is called."""

    reference: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class ChargeRequest:
    """One attempt. Every repeat of it has the same key and the same contents."""

    key: str
    amount: Money
    token: str
    #: The storefront's clock. The one field that differs between repeats, beside `reference`.
    now: datetime
    description: str = ""
    metadata: Mapping[str, str] = field(default_factory=dict)
    #: What the processor last called this attempt, if it has said.
    reference: str = ""
    #: Set when the shopper pays in person: where the gateway's page sends them afterwards.
    return_url: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RefundRequest:
    key: str
    amount: Money
    #: The successful charge, with its `reference`.
    charge: ChargeRequest
    now: datetime
    #: What the processor last called this refund, if it has said.
    reference: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class CardRequest:
    """A shopper wants to save a card."""

    #: Names the account and the storefront. Nobody else may finish the session.
    owner: str
    name: str
    currency: str
    return_url: str
    #: A token that the account already has here, so that the gateway's customer can be reused.
    known_token: str = ""
    #: One of the processor's `card_choices`, if it has any.
    choice: str = ""


@dataclass(frozen=True, slots=True)
class SavedCard:
    token: str
    display_name: str = ""
    expiry_month: int | None = None
    expiry_year: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Notice:
    """What a webhook is about. What has become of it is asked afresh."""

    #: The key of a charge or refund.
    key: str = ""
    #: The token of a saved card.
    token: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Movement:
    """A charge or refund in the gateway's own books."""

    key: str
    amount: Money
    at: datetime
    #: `succeeded` or `pending`, with the gateway's own id.
    result: Result
    #: As `payer_of` gives it. Blank if the gateway does not say.
    payer: str = ""
    is_refund: bool = False


class PaymentProcessor(ABC):
    """A gateway, for one storefront.

    All but `post_process` are called from worker threads with no transaction open, and must not
    use Django's database. Each returns within two minutes. An exception counts as `unknown`, or
    from `pre_process` as `unavailable`.
    """

    #: How many requests may be under way at once.
    concurrency: int = 8
    #: How many calls may start in a second, over all workers and storefronts; None for no limit.
    rate_limit: float | None = None
    #: Whether it honours a request's `return_url`.
    takes_payment_in_person: ClassVar[bool] = False
    #: Whether it has `start_saving_card` and `finish_saving_card`.
    saves_cards: ClassVar[bool] = False
    #: For a gateway with no page of its own: the cards that a shopper picks from, with labels.
    card_choices: ClassVar[Mapping[str, str | Promise]] = {}

    def __init__(self, storefront: Storefront) -> None:
        self.storefront = storefront

    @classmethod
    def serves(cls, storefront: Storefront) -> bool:
        """Whether it is set up for this storefront."""
        return True

    def pre_process(self, request: ChargeRequest) -> Ready | Result:
        """Prepare a charge that has no `reference` yet, without moving money.

        A `Result` ends the attempt there.
        """
        return Ready()

    @abstractmethod
    def process(self, request: ChargeRequest) -> Result:
        """Take the money. A second call with the same key must not take it again."""

    def post_process(self, request: ChargeRequest, result: Result) -> None:  # noqa: B027
        """Hear of a run's charge once its result is committed. A crash can skip this call."""

    @abstractmethod
    def look_up(self, request: ChargeRequest | RefundRequest) -> Result:
        """Say what became of a charge or refund, moving no money. `absent` only if certain."""

    @abstractmethod
    def void(self, request: ChargeRequest) -> Result:
        """Make sure that an unfinished charge never completes.

        Returns `voided`, or the charge's real outcome if it is too late.
        """

    @abstractmethod
    def refund(self, request: RefundRequest) -> Result:
        """Give money back. A second call with the same key must not give it again."""

    # The rest is optional. Each raises `GatewayError` if the gateway cannot be asked.

    def start_saving_card(self, request: CardRequest) -> str:
        """The gateway's page, which leads on to `return_url` with a `card_session` parameter."""
        raise NotImplementedError

    def finish_saving_card(self, session: str, owner: str) -> SavedCard | None:
        """The same card each time. None unless the session is finished, and is this owner's."""
        raise NotImplementedError

    def read_notice(self, body: bytes, headers: Mapping[str, str]) -> Notice:
        """Verify a webhook's raw body, or raise `InvalidNoticeError`."""
        raise InvalidNoticeError("This processor takes no webhooks.")

    def look_up_card(self, token: str) -> SavedCard | None:
        """The card that a notice named, as it is now. None if the gateway no longer has it."""
        raise NotImplementedError

    def list_movements(self, since: datetime) -> Sequence[Movement] | None:
        """All that Perennial has moved, or is moving, since then. None if it cannot be listed.

        Called only after a backup has been restored, and may take as long as it needs.
        """
        return None

    def payer_of(self, token: str) -> str:
        """What all of one customer's tokens have in common."""
        return token
