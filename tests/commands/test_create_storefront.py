import pytest
from django.core.management import CommandError, call_command
from django_celery_beat.models import PeriodicTask

from orders.models import Storefront

pytestmark = pytest.mark.django_db


def test_by_default_it_is_live_in_dollars_and_runs_every_15_minutes():
    call_command("create_storefront", "tea-shop")

    shop, task = Storefront.objects.get(), PeriodicTask.objects.get()
    assert (shop.name, shop.currencies, shop.sandbox) == ("Tea Shop", ["USD"], False)
    assert (task.interval.every, task.interval.period) == (15, "minutes")
    assert (task.task, task.kwargs) == ("subscriptions.process_storefront", '{"slug": "tea-shop"}')


def test_every_option_is_kept():
    options = (
        "--name Tee --currency eur --currency CHF --currency EUR --time-zone Europe/Zurich "
        "--locale de_CH --sandbox --catch-up all --merge never"
    )

    call_command("create_storefront", "ch", *options.split())

    shop = Storefront.objects.get()
    assert (shop.name, shop.currencies, shop.time_zone) == ("Tee", ["EUR", "CHF"], "Europe/Zurich")
    assert (shop.default_locale, shop.catch_up, shop.merge) == ("de-CH", "all", "never")
    assert shop.sandbox


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["a b"], "slug: Enter a valid"),
        (["a", "--name", "Caf\udce9"], "printable characters"),  # From a Latin-1 terminal.
        (["a", "--currency", "dollars"], "“DOLLARS” is not a currency code"),
        (["a", "--time-zone", "Mars"], "“Mars” is not a time zone"),
        (["a", "--locale", "xx-1"], "“xx-1” is not a locale"),
        (["a", "--hooks", "mine"], "No hooks are registered as “mine”"),
    ],
)
def test_a_mistake_is_named_and_writes_nothing(args, message):
    with pytest.raises(CommandError, match=message):
        call_command("create_storefront", *args)

    assert (Storefront.objects.count(), PeriodicTask.objects.count()) == (0, 0)


def test_a_taken_slug_is_left_as_it_is():
    call_command("create_storefront", "a")

    with pytest.raises(CommandError, match="already exists"):
        call_command("create_storefront", "a", "--sandbox")

    assert not Storefront.objects.get().sandbox
