"""Changes to when a subscription delivers, and whether it goes on."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import Subscription
from subscriptions.services import changes
from subscriptions.services.changes.cancelling import MAX_REASON
from subscriptions.services.changes.dates import FURTHEST_DATE
from subscriptions.services.changes.pausing import LONGEST_PAUSE
from subscriptions.services.changes.possible import (
    can_order_now,
    can_reschedule,
    can_set_auto_renew,
    charged_on_delivery,
    delivering,
)
from subscriptions.web.account.confirm import ChangePage
from subscriptions.web.forms import DateField


class DeliveryChange(ChangePage):
    """It names the delivery's date, so that a second click cannot reach the one after."""

    def fields(self) -> dict[str, forms.Field]:
        return {"date": DateField(label=_("Delivery date"))}


class Skip(DeliveryChange):
    slug = "skip"
    title = _("Skip the next delivery")
    button = _("Skip this delivery")
    done = _("The delivery is skipped.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return s.allow_skip and delivering(s) and (s.minimum_met or not charged_on_delivery(s))

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.skip(context, self.subscription, data["date"])


class Unskip(DeliveryChange):
    slug = "unskip"
    title = _("Bring back a skipped delivery")
    button = _("Bring it back")
    done = _("The delivery is coming after all.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return bool(s.skipped) and delivering(s)

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.unskip(context, self.subscription, data["date"])


class OrderNow(DeliveryChange):
    slug = "order-now"
    title = _("Get the next delivery now")
    button = _("Order now")
    done = _("Your delivery has been ordered.")
    explanation = _("Anything due for it is charged today. The dates after it stay as they are.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return can_order_now(s)

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.order_now(context, self.subscription, data["date"])

    def finish(self, live: Subscription) -> HttpResponse:
        if not (live.is_failing or changes.open_payment(live)):
            return super().finish(live)
        messages.warning(self.request, gettext("The delivery is ordered once it is paid for."))
        return self.back()


class Reschedule(ChangePage):
    slug = "reschedule"
    title = _("Change the next date")
    button = _("Change the date")
    done = _("The date is changed.")
    explanation = _("Later dates are counted from the day that you choose.")
    asks_first = True

    @staticmethod
    def possible(s: Subscription) -> bool:
        return can_reschedule(s)

    def fields(self) -> dict[str, forms.Field]:
        now_on = self.subscription.order_next_date or self.subscription.installment_next_date
        return {"date": self.future_day(gettext("New date"), FURTHEST_DATE, initial=now_on)}

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.reschedule(context, self.subscription, data["date"])


class Pause(ChangePage):
    slug = "pause"
    title = _("Pause")
    button = _("Pause the subscription")
    done = _("The subscription is paused.")
    explanation = _("Deliveries stop at once, and payments as soon as nothing is owed.")
    asks_first = True

    @staticmethod
    def possible(s: Subscription) -> bool:
        return s.allow_pause and s.minimum_met and not (s.paused_on or s.cancel_on)

    def fields(self) -> dict[str, forms.Field]:
        hint = _("Leave this empty to pause until you resume it yourself.")
        label = gettext("Resume on")
        return {"until": self.future_day(label, LONGEST_PAUSE, required=False, help_text=hint)}

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.pause(context, self.subscription, data["until"])


class Resume(ChangePage):
    slug = "resume"
    title = _("Resume")
    button = _("Resume the subscription")
    done = _("The subscription is running again.")
    explanation = _("Nothing is charged for the time that it was paused.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return bool(s.paused_on and not s.cancel_on)

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.resume(context, self.subscription)


class StartRenewing(ChangePage):
    slug = "renew"
    title = _("Turn on automatic renewal")
    button = _("Renew automatically")
    done = _("The subscription renews automatically.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return can_set_auto_renew(s, True)

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.set_auto_renew(context, self.subscription, True)


class StopRenewing(ChangePage):
    slug = "stop-renewing"
    title = _("Turn off automatic renewal")
    button = _("Do not renew")
    done = _("The subscription ends with this term.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return can_set_auto_renew(s, False)

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.set_auto_renew(context, self.subscription, False)


class Cancel(ChangePage):
    template_name = "account/cancel.html"
    slug = "cancel"
    title = _("Cancel the subscription")
    button = _("Cancel the subscription")
    done = _("Your cancellation is confirmed.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return not s.cancel_on

    def fields(self) -> dict[str, forms.Field]:
        label = _("Why are you cancelling?")
        return {"reason": forms.CharField(label=label, required=False, max_length=MAX_REASON)}

    def make(self, context: Context, data: Map) -> Subscription:
        when = changes.When.PERIOD_END
        return context.hooks.cancel_subscription(context, self.subscription, when, data["reason"])

    def extras(self) -> Map:
        s = self.subscription
        return {"may_skip": Skip.possible(s), "may_pause": Pause.possible(s)}


class Uncancel(ChangePage):
    slug = "uncancel"
    title = _("Undo the cancellation")
    button = _("Keep the subscription")
    done = _("The subscription goes on.")

    @staticmethod
    def possible(s: Subscription) -> bool:
        return bool(s.cancel_on)

    def make(self, context: Context, data: Map) -> Subscription:
        return changes.uncancel(context, self.subscription)
