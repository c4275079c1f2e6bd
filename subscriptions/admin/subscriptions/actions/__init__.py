"""Every change that staff can make, in the order in which it is offered."""

from subscriptions.admin.subscriptions.actions import contents, details, schedule
from subscriptions.admin.subscriptions.actions.base import Action

ACTIONS: tuple[Action, ...] = (
    details.Retry(),
    schedule.Resume(),
    schedule.Uncancel(),
    schedule.Skip(),
    schedule.Unskip(),
    schedule.OrderNow(),
    schedule.Reschedule(),
    schedule.Pause(),
    contents.Quantity(),
    contents.Swap(),
    contents.Reprice(),
    details.PaymentMethod(),
    details.ShippingAddress(),
    details.BillingAddress(),
    schedule.StartRenewing(),
    schedule.StopRenewing(),
    schedule.Cancel(),
)
