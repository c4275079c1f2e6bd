"""The schema of what the presentation hooks return.

These serializers only describe. A map is sent as it is, so that a shop's extra keys go with it.
"""

from rest_framework import serializers as s

from orders.models import OrderStatus
from payments.models import PaymentStatus
from subscriptions.api.fields import AddressSerializer, MoneyField
from subscriptions.drafts import Map
from subscriptions.models import Status
from subscriptions.schedule import Timing

_Shape = s.Serializer[Map]
_SCHEDULE_STATUS = "The subscription's status, `finished`, or null with no such schedule."


class AmountsSerializer(_Shape):
    subtotal = MoneyField()
    shipping = MoneyField()
    tax = MoneyField()
    adjustment = MoneyField()
    total = MoneyField()


class ProductSerializer(_Shape):
    id = s.IntegerField()
    sku = s.CharField()
    type = s.CharField(help_text="`product` or `kit`.")
    status = s.CharField(help_text="`enabled` or `disabled`.")
    name = s.CharField()
    short_description = s.CharField()
    long_description = s.CharField()


class ConditionsSerializer(_Shape):
    order_frequency = s.IntegerField(allow_null=True)
    order_frequency_uom = s.CharField(help_text="`day`, `week`, `month`, `year` or blank.")
    order_count = s.IntegerField(allow_null=True, help_text="Null for open-ended.")
    installment_frequency = s.IntegerField(allow_null=True)
    installment_frequency_uom = s.CharField()
    installment_count = s.IntegerField(allow_null=True)
    ignore_installment_frequency = s.BooleanField(help_text="Each delivery is charged as it ships.")
    timing = s.ChoiceField([timing.value for timing in Timing])
    auto_renew = s.BooleanField()
    minimum_installments = s.IntegerField()
    allow_skip = s.BooleanField()
    allow_pause = s.BooleanField()


class OfferedPhaseSerializer(_Shape):
    id = s.IntegerField()
    sequence = s.IntegerField()
    installment_count = s.IntegerField()
    auto_renew = s.BooleanField()
    price = MoneyField()


class _PricedSerializer(_Shape):
    product = s.IntegerField()
    price = MoneyField(help_text="Per unit, and under a term per installment.")
    upfront_price = MoneyField(allow_null=True, help_text="Per unit, once, at checkout.")
    modifiers = OfferedPhaseSerializer(many=True, help_text="Price phases, in sequence.")
    checked = s.BooleanField(required=False, help_text="The one to preselect.")


class OneTimeOptionSerializer(_PricedSerializer):
    id = s.IntegerField(allow_null=True, help_text="Always null.")
    code = s.CharField(allow_null=True, max_length=0, help_text="Always null.")


class TermOptionSerializer(_PricedSerializer, ConditionsSerializer):
    id = s.IntegerField()
    code = s.CharField(help_text="A checkout line's `term`.")
    name = s.CharField()
    display_name = s.CharField()
    pdp_display_name = s.CharField(help_text="For the product page.")
    pdl_display_name = s.CharField(help_text="For product lists.")
    cart_display_name = s.CharField()
    trial_days = s.IntegerField()


class AccountSummarySerializer(_Shape):
    id = s.IntegerField()
    number = s.CharField()
    name = s.CharField()
    group = s.IntegerField(allow_null=True)


class StoredPaymentSummarySerializer(_Shape):
    id = s.IntegerField()
    payment_type = s.CharField()
    display_name = s.CharField()
    expiry_month = s.IntegerField(allow_null=True)
    expiry_year = s.IntegerField(allow_null=True)
    enabled = s.BooleanField()


class OrderSummarySerializer(_Shape):
    id = s.IntegerField()
    number = s.CharField()
    status = s.ChoiceField(OrderStatus.choices)
    order_date = s.DateField()
    recurring = s.BooleanField()
    subtotal = MoneyField()
    total = MoneyField()
    tracking = s.CharField()


class PaymentSummarySerializer(_Shape):
    id = s.IntegerField()
    date = s.DateField()
    status = s.ChoiceField(PaymentStatus.choices)
    payment_type = s.CharField()
    amount = MoneyField()
    refunded = MoneyField()


class InstallmentSerializer(_Shape):
    generation = s.IntegerField()
    number = s.IntegerField()
    due_date = s.DateField()
    status = s.CharField(help_text="`paid`, `on_account`, `open` or `failed`.")
    settled_on = s.DateField(allow_null=True)
    total = MoneyField()
    payment = s.IntegerField(allow_null=True)


class PhaseSerializer(_Shape):
    id = s.UUIDField()
    sequence = s.IntegerField()
    recurring_price = MoneyField()
    installment_count = s.IntegerField()
    installment_count_remaining = s.IntegerField()
    auto_renew = s.BooleanField()


class PendingChangesSerializer(_Shape):
    quantity = s.IntegerField(allow_null=True)
    product = s.IntegerField(allow_null=True)
    product_details = ProductSerializer(allow_null=True)
    sku = s.CharField(allow_null=True)
    term = s.CharField(allow_null=True, help_text="Its code.")
    price = MoneyField(allow_null=True)
    new_price = MoneyField(allow_null=True)
    new_price_on = s.DateField(allow_null=True)


class SubscriptionSerializer(ConditionsSerializer):
    id = s.UUIDField(help_text="Of this generation. An earlier one's leads to the live one.")
    reference = s.CharField(help_text="Stays the same across renewals.")
    generation = s.IntegerField()
    storefront = s.CharField()
    account = s.IntegerField()
    account_details = AccountSummarySerializer()
    status = s.ChoiceField(Status.choices)
    term = s.CharField(allow_null=True, help_text="Its code.")
    display_name = s.CharField()
    product = s.IntegerField()
    product_details = ProductSerializer()
    sku = s.CharField()
    quantity = s.IntegerField()
    currency = s.CharField()
    recurring_price = MoneyField(help_text="Per unit.")
    recurring_subtotal = MoneyField()
    current_price = MoneyField(help_text="Per unit, for the next installment.")
    modifiers = PhaseSerializer(many=True, help_text="Price phases, in sequence.")
    start_date = s.DateField()
    trial_end = s.DateField(allow_null=True)
    term_end = s.DateField(allow_null=True)
    expires_on = s.DateField(
        allow_null=True, help_text="An imported end date, which no pause or skip moves."
    )
    order_status = s.CharField(allow_null=True, help_text=_SCHEDULE_STATUS)
    order_next_date = s.DateField(allow_null=True)
    order_last_date = s.DateField(allow_null=True)
    orders_delivered = s.IntegerField()
    order_count_remaining = s.IntegerField(allow_null=True)
    installment_status = s.CharField(allow_null=True, help_text=_SCHEDULE_STATUS)
    installment_next_date = s.DateField(allow_null=True)
    installment_last_date = s.DateField(allow_null=True)
    installments_settled = s.IntegerField()
    installment_count_remaining = s.IntegerField(allow_null=True)
    skipped_dates = s.ListField(child=s.DateField())
    paused_on = s.DateField(allow_null=True)
    paused_until = s.DateField(allow_null=True)
    cancel_on = s.DateField(allow_null=True)
    ended_on = s.DateField(allow_null=True)
    retry_date = s.DateField(allow_null=True)
    failure_code = s.CharField(help_text="Why it is past due or in error; otherwise blank.")
    failure = s.CharField(help_text="The same, in a shopper's words.")
    pending = PendingChangesSerializer(help_text="What waits for the balance, or for its date.")
    ship_to = AddressSerializer(allow_null=True)
    bill_to = AddressSerializer(allow_null=True)
    stored_payment = s.IntegerField(allow_null=True)
    stored_payment_details = StoredPaymentSummarySerializer(allow_null=True)
    can_change = s.BooleanField()
    can_cancel = s.BooleanField()
    updated_at = s.DateTimeField()


class SubscriptionDetailSerializer(SubscriptionSerializer):
    orders = OrderSummarySerializer(many=True, help_text="Across renewals, newest first.")
    installments = InstallmentSerializer(many=True)
    payments = PaymentSummarySerializer(many=True)
