import pytest

from payments.models import StoredPayment, TransactionPayment
from payments.processors import Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from payments.processors.sandbox_ledger import SandboxLedger
from tests.admin.office import confirm, staff_client
from tests.shop import Shop, usd

GERMAN = {"accept-language": "de"}
METHODS = "/admin/payments/storedpayment/"


def charged(shop, token="ok"):
    shop.subscribe(token=token)
    shop.run("03-01")
    return TransactionPayment.objects.get()


def url(payment, verb):
    return f"/admin/payments/transactionpayment/{payment.pk}/{verb}/"


def buttons(client, payment):
    return [button.title for button in client.get(url(payment, "change")).context["buttons"]]


def test_a_refund_in_two_parts_with_a_double_click(shop):
    payment, client = charged(shop), staff_client("Support")
    refund, form = url(payment, "refund"), {"amount": "2,50", "_key": "k" * 32}
    review = client.post(refund, form, headers=GERMAN)
    assert "gets $2.50 back" in review.context["effect"][0]
    assert review.headers["Content-Language"] == "en"

    for _ in range(2):
        click = client.post(refund, form | {"_confirm": review.context["digest"]}, headers=GERMAN)
        assert click.url == url(payment, "change")

    back = client.post(refund, form | {"amount": "1"}, follow=True)
    assert "no further refund was made" in back.text
    assert 'value="7.50"' in client.get(refund).text
    for bad in ("7.51", "0", "-1", "1.005", "1e99", "NaN", "x", "", "1\0"):
        assert client.post(refund, {"amount": bad}).context["form"].errors, bad
    assert buttons(staff_client("Read-only"), payment) == []
    assert staff_client("Read-only").get(refund).status_code == 403
    assert staff_client("Support", Shop("other").storefront).get(refund).status_code == 404
    assert buttons(client, payment) == ["Refund"]
    effect, _ = confirm(client, refund, {"amount": "7.50"})
    assert effect[1:3] == ["$0.00 of the $10.00 stays paid.", "$2.50 has been refunded before."]
    assert [r.amount for r in SandboxLedger(shop.storefront).refunds()] == [
        usd("2.50"),
        usd("7.50"),
    ]
    assert buttons(client, payment) == []


@pytest.mark.parametrize(
    ("outcome", "news"),
    [(Outcome.DECLINED, "The refund failed"), (Outcome.UNKNOWN, "Do not refund it again")],
)
def test_a_refund_that_did_not_go_through_says_so(shop, use_processor, outcome, news):
    @use_processor
    class Unwilling(SandboxProcessor):
        def refund(self, request):
            return Result(outcome)

    refund = url(charged(shop), "refund")
    _, page = confirm(staff_client("Support"), refund, {"amount": "10"}, follow=True)

    assert news in page.text
    assert "Refunded $" not in page.text


def test_asking_again_settles_a_payment_in_doubt(shop):
    payment, client = charged(shop, "timeout"), staff_client("Finance")
    assert buttons(staff_client("Support"), payment) == []
    assert buttons(client, payment) == [
        "Ask the processor again",
        "Mark as paid",
        "Mark as not taken",
    ]

    confirm(client, url(payment, "follow-up"))

    assert [status for _, status, _ in shop.attempts] == ["succeeded"]
    assert len(shop.orders) == 1
    assert "Nothing to do" in client.get(url(payment, "mark-not-taken")).text
    TransactionPayment.objects.update(needs_staff=True)
    confirm(client, url(payment, "dismiss-alert"))
    assert not TransactionPayment.objects.get().needs_staff


@pytest.mark.parametrize(
    ("verb", "status"), [("mark-paid", "succeeded"), ("mark-not-taken", "voided")]
)
def test_staff_decide_what_the_processor_cannot_say(shop, use_processor, verb, status):
    @use_processor
    class Silent(SandboxProcessor):
        def look_up(self, request):
            return Result(Outcome.UNKNOWN)

        void = look_up

    confirm(staff_client("Finance"), url(charged(shop, "timeout"), verb))

    assert TransactionPayment.objects.get().status == status


def test_a_payment_held_after_a_restore_is_paid_only_under_the_processors_id(shop):
    payment, client = charged(shop, "lost"), staff_client("Finance")
    TransactionPayment.objects.update(code="held_after_restore", needs_staff=True)
    mark, form = url(payment, "mark-paid"), {"reference": "pi_7"}

    assert buttons(client, payment) == ["Mark as paid", "Mark as not taken"]
    assert "This field is required" in client.post(mark).text
    assert "The processor is not asked" in client.post(mark, form).text
    confirm(client, mark, form)

    payment.refresh_from_db()
    assert (payment.status, payment.processor_reference) == ("succeeded", "pi_7")


def test_a_payment_method_is_added_and_disabled_and_keeps_its_secrets(shop):
    client, other = staff_client("Support", shop.storefront), Shop("other")
    other.subscribe()
    form = {
        "storefront": shop.storefront.pk,
        "account": shop.account.number,
        "payment_type": "sandbox",
        "token": "ok:secret-9876",
    }
    assert shop.account.number in client.get(f"{METHODS}add/?account={shop.account.pk}").text
    for bad in (
        {"token": "4242 4242 4242 4242"},
        {"display_name": "4242424242424242"},
        {"expiry_month": "3"},
        {"account": other.account.number},
        {"account": "\0"},
        {"storefront": other.storefront.pk},
    ):
        page = client.post(f"{METHODS}add/", form | bad)
        assert page.context["form"].errors, bad
        assert "4242 4242" not in page.text
        assert "42424242" not in page.text
    _, refused = confirm(client, f"{METHODS}add/", form | {"payment_type": "po"})
    assert "cannot pay on account" in refused.text

    _, page = confirm(client, f"{METHODS}add/", form, follow=True)

    assert "••••9876" in page.text
    assert "secret" not in page.text
    method = StoredPayment.objects.get(account=shop.account)
    shop.subscribe(stored_payment=method, token=None)
    effect, _ = confirm(client, f"{METHODS}{method.pk}/disable/")
    assert effect[1].startswith("Subscriptions that use it: 1.")
    assert not StoredPayment.objects.get(pk=method.pk).enabled
