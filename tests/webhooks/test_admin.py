import pytest
from django.contrib.auth.models import Permission
from django.core.exceptions import ValidationError

from subscriptions.models import WebhookDelivery, WebhookEndpoint
from tests.admin.office import confirm, staff_user
from tests.shop import Shop
from tests.webhooks.receiver import status

ENDPOINTS = "/admin/subscriptions/webhookendpoint/"
DELIVERIES = "/admin/subscriptions/webhookdelivery/"


def test_staff_add_an_endpoint_read_its_log_resend_and_delete_it(
    shop, admin_client, receiver, happen, send
):
    form = {"storefront": shop.storefront.pk, "url": receiver.url, "enabled": "on"}
    added = admin_client.post(f"{ENDPOINTS}add/", form, follow=True)
    endpoint = WebhookEndpoint.objects.get()
    page = f"{ENDPOINTS}{endpoint.pk}/"
    assert endpoint.secret in added.text
    assert endpoint.secret not in admin_client.get(f"{page}change/").text

    admin_client.post(f"{page}change/", form | {"event_types": ["subscription.paused"]})
    receiver.answer = status(200, b"<b>Thanks</b>")
    happen(), happen("order.placed")
    send()
    delivery = WebhookDelivery.objects.get()
    assert "&lt;b&gt;Thanks" in admin_client.get(f"{DELIVERIES}{delivery.pk}/change/").text

    admin_client.post(DELIVERIES, {"action": "resend", "_selected_action": delivery.pk})
    assert send().delivered == 1

    admin_client.post(f"{page}delete/", {"post": "yes"})
    assert not WebhookDelivery.objects.exists()


@pytest.mark.parametrize(
    "url",
    [
        *("erp.test", "ftp://erp.test/", "https://", "https://a..test/", "https://[::1/"),
        *("https://erp.test:99999/", "https://me:pw@erp.test/", "https://erp.test/a b"),
        *("https://erp.test/\r\nX: y", "https://bücher.test/"),
    ],
)
def test_an_address_that_cannot_be_used_is_not_saved(listen, url):
    with pytest.raises(ValidationError) as refusal:
        listen(url)

    assert (list(refusal.value.message_dict), WebhookEndpoint.objects.count()) == (["url"], 0)


def test_a_failing_endpoints_page_says_why_and_tries_again(
    admin_client, endpoint, receiver, happen, send
):
    receiver.answer = status(503)
    happen(), send()
    page = f"{ENDPOINTS}{endpoint.pk}/"
    shown = admin_client.get(f"{page}change/")
    assert "503" in shown.context["last_problem"]
    assert f"{page}restart/" in shown.text
    receiver.answer = status(200)
    assert send().delivered == 0

    confirm(admin_client, f"{page}restart/")

    assert send().delivered == 1
    assert f"{page}restart/" not in admin_client.get(f"{page}change/").text


def test_deliveries_are_searched_and_kept_to_their_storefront(shop, endpoint, happen, send, client):
    happen(subscription=shop.subscribe(reference="S-FOUND")), happen(), send()
    clerk = staff_user("Support", shop.storefront)
    clerk.user_permissions.set(Permission.objects.filter(codename__contains="webhook"))
    client.force_login(clerk)
    assert client.get(DELIVERIES, {"q": "s-found"}).context["cl"].result_count == 1

    clerk.staff_limits.update(storefront=Shop("other").storefront)

    assert client.get(DELIVERIES).context["cl"].result_count == 0
    assert client.get(f"{ENDPOINTS}{endpoint.pk}/restart/").status_code == 404
