from subscriptions.admin.subscriptions import bulk
from subscriptions.models import Subscription
from subscriptions.services import SubscriptionHooks
from tests.admin.office import confirm
from tests.admin.subscriptions.routes import LIST
from tests.shop import Shop, usd


def select_all(client, verb, query=""):
    ticked = {"select_across": "1", "_selected_action": Subscription.objects.first().pk}
    return client.post(f"{LIST}?{query}", {"action": verb, "index": 0, **ticked}).url


def test_a_new_price_reaches_one_storefront_and_currency(shop, clerk):
    product = shop.new_product("BEANS")
    shop.subscribe(reference="A-EURO", currency="EUR", product=product)
    Shop("other").subscribe(reference="B-ELSEWHERE", product=product)
    for reference in ("C", "D"):
        shop.subscribe(reference=reference, product=product)
    page = select_all(clerk, "price")

    form = {"price": "12", "market": "shop:USD", "on": "2027-06-01"}
    effect, done = confirm(clerk, page, form, follow=True)

    assert effect[1] == "It replaces: BEANS at $10.00 (2)."
    reason = "The price is for another storefront or currency."
    assert effect[-2:] == [
        "2 subscriptions would be changed.",
        f"2 would be left out (A-EURO, B-ELSEWHERE). {reason}",
    ]
    prices = {s.reference: s.new_price for s in Subscription.objects.all()}
    assert prices == {"A-EURO": None, "B-ELSEWHERE": None, "C": usd("12"), "D": usd("12")}
    assert "B-ELSEWHERE" in done.text


def test_a_discontinued_product_is_swapped_at_each_storefronts_price(shop, clerk):
    other, gone, tea = Shop("other"), shop.new_product(status="disabled"), shop.new_product()
    shop.term("7.00", product=tea)
    other.term("9.00", product=tea)
    here, there, kept = (
        shop.subscribe(product=gone),
        other.subscribe(product=gone),
        shop.subscribe(),
    )
    shop.run("03-01")

    confirm(clerk, select_all(clerk, "swap"), {"old": gone.pk, "product": tea.pk})

    assert (shop.live(here).recurring_price, shop.live(here).status) == (usd("7"), "active")
    assert other.live(there).recurring_price == usd("9")
    assert shop.live(kept).product == shop.product


def test_a_swap_keeps_to_the_storefront_that_is_named_even_without_a_price(shop, clerk):
    other, old, tea = Shop("other"), shop.new_product(), shop.new_product()
    shop.term("7.00", product=tea)
    other.term("9.00", product=tea)
    here, there = shop.subscribe(product=old), other.subscribe(product=old)
    page, form = select_all(clerk, "swap"), {"old": old.pk, "product": tea.pk, "market": "shop:USD"}

    assert "Their price becomes $8.00 each" in clerk.post(page, form | {"price": "8"}).text
    confirm(clerk, page, form)

    assert (shop.live(here).product, other.live(there).product) == (tea, old)


def test_a_second_click_leaves_the_report_as_it_is(shop, clerk):
    s, tea = shop.subscribe(), shop.new_product()
    shop.term("7.00", product=tea)
    page = select_all(clerk, "swap")
    confirm(clerk, page, {"old": s.product_id, "product": tea.pk})

    job = clerk.post(page, follow=True).context["job"]

    assert (job.changed, job.refused) == (1, {})


def test_a_retry_of_many_leaves_the_charging_to_the_run(shop, clerk):
    for _ in range(2):
        shop.subscribe(token="decline", bundle="together")
    shop.run("03-01")
    shop.storefront.stored_payments.update(token="ok")

    shop.subscribe(reference="FINE", start="04-01")

    _, done = confirm(clerk, select_all(clerk, "retry"), follow=True)

    job = done.context["job"]
    assert job.changed == 2
    assert job.refused == {"There is nothing to change: it is that way already.": ["FINE"]}
    assert (shop.charges, shop.events.count("subscription.retried")) == ([], 2)
    shop.run("03-01")
    assert shop.charges == [("03-01", "20.00")]


def test_a_long_job_goes_on_over_several_requests_and_says_so(shop, clerk, monkeypatch):
    monkeypatch.setattr(bulk, "SECONDS_PER_REQUEST", 0)
    monkeypatch.setattr(bulk, "MOST_REHEARSED", 1)
    for reference in "ABC":
        shop.subscribe(reference=reference, allow_pause=reference != "B")
    page = select_all(clerk, "pause", "status__exact=active")

    effect, first = confirm(clerk, page, {"until": "2027-05-01"}, follow=True)
    assert "The figures below are for the first 1;" in effect[1]
    assert "Not finished: 1 of 3 so far" in first.text
    for _ in range(3):
        job = clerk.post(page, follow=True).context["job"]

    assert (job.changed, job.refused) == (2, {"This subscription cannot be paused.": ["B"]})
    assert shop.events == ["subscription.paused"] * 2


def test_a_hook_that_fails_on_one_does_not_stop_the_others(shop, clerk, monkeypatch):
    shop.subscribe(reference="A"), shop.subscribe(reference="B")
    monkeypatch.setattr(SubscriptionHooks, "can_cancel", lambda _h, _c, s: {"B": True}[s.reference])

    _, done = confirm(clerk, select_all(clerk, "cancel"), {"when": "now"}, follow=True)

    assert done.context["job"].refused == {"It failed: KeyError: 'A'": ["A"]}
    assert Subscription.objects.get(status="cancelled").reference == "B"


def test_too_many_or_a_stale_selection_changes_nothing(shop, clerk, monkeypatch):
    shop.subscribe(), shop.subscribe()
    earlier = select_all(clerk, "cancel")
    later = select_all(clerk, "cancel")

    assert "select again" in clerk.post(earlier, {"when": "now"}, follow=True).text
    assert "On 0 of them" in clerk.post(later, {"when": "now"}).context["effect"][1]
    monkeypatch.setattr(bulk, "MOST_SELECTED", 1)
    assert "Select from 1 to 1 " in clerk.get(select_all(clerk, "cancel")).text
    assert shop.events == []
