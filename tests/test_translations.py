import re
from gettext import GNUTranslations
from io import BytesIO

import pytest
from django.conf import settings
from django.core import mail
from django.urls import reverse
from django.utils import translation

from orders.models import OrderStatus
from subscriptions import wording
from subscriptions.models import Subscription
from subscriptions.notifications import send_emails
from tests.catalogues import CATALOGUES, compiled, forms, marked, read, unfinished

GERMAN = {"accept-language": "de-DE,de;q=0.9,en;q=0.8"}
each_catalogue = pytest.mark.parametrize("path", CATALOGUES, ids=lambda path: path.parts[-3])


def test_every_language_on_offer_has_a_catalogue():
    translated = {translation.to_language(path.parts[-3]) for path in CATALOGUES}
    assert translated == dict(settings.LANGUAGES).keys() - {"en"}


@each_catalogue
def test_the_catalogue_holds_exactly_the_marked_strings(path):
    in_source, in_catalogue = (
        {(message.context, message.id) for message in messages if message.id}
        for messages in (marked(), read(path))
    )
    assert in_source == in_catalogue, "Run `make messages`."


@each_catalogue
def test_nothing_is_untranslated_or_fuzzy(path):
    assert [message.id for message in unfinished(read(path))] == []


@each_catalogue
def test_translations_keep_their_placeholders_and_markup(path):
    def slots(text):
        return sorted(re.findall(r"%(?:\(\w+\))?.?|<[^>]*>", text))

    for message in read(path):
        if message.id:
            english = forms(message.id)
            for number, text in enumerate(forms(message.string)):
                assert slots(text) == slots(english[-1 if number else 0]), text


@each_catalogue
def test_the_compiled_catalogue_is_up_to_date(path):
    def entries(data):
        """Without the header, which names Babel's version."""
        return GNUTranslations(BytesIO(data))._catalog | {"": ""}

    committed = path.with_suffix(".mo").read_bytes()
    assert entries(committed) == entries(compiled(read(path))), "Run `make messages`."


@pytest.mark.parametrize(
    ("frequency", "unit", "count", "sentence"),
    [
        (1, "month", None, "Sie erhalten jeden Monat eine Lieferung."),
        (1, "year", 3, "3 Lieferungen, jedes Jahr eine."),
        (2, "week", 6, "6 Lieferungen, alle 2 Wochen eine."),
    ],
)
def test_a_rhythm_fits_into_a_german_sentence(frequency, unit, count, sentence):
    conditions = {"order_frequency": frequency, "order_frequency_uom": unit, "order_count": count}
    with translation.override("de"):
        assert wording.deliveries(conditions) == sentence


def test_german_has_one_word_for_a_cancelled_order_and_another_for_a_subscription():
    with translation.override("de"):
        assert OrderStatus.CANCELLED.label == "Storniert"
        assert Subscription(status="cancelled").get_status_display() == "Gekündigt"


def test_a_german_browser_gets_german_words_dates_and_money(client, shop, time_machine):
    time_machine.move_to(shop.at("03-01"))
    shop.subscribe("03-15", price="1234.50", currency="EUR")
    client.force_login(shop.new_user())
    address = reverse("shop:subscriptions", kwargs={"storefront": "shop"})

    german = client.get(address, headers=GERMAN).text
    english = client.get(address).text

    for words in ('lang="de', "Meine Abos", "Nächste Lieferung", "15.03.2027", "1.234,50\xa0€"):
        assert words in german
    for words in ("My Subscriptions", "Next delivery", "Mar 15, 2027", "€1,234.50"):
        assert words in english
        assert words not in german


def test_a_german_buyer_gets_a_german_receipt_from_an_english_shop(shop):
    buyer = shop.new_user()
    shop.subscribe("03-15", price="1234.50", currency="EUR", user=buyer, locale="de")

    shop.run("03-15")
    send_emails(shop.storefront, shop.at("03-15"))

    [receipt] = mail.outbox
    assert receipt.subject == "[Sandbox] Ihr Zahlungsbeleg über 1.234,50 €"
    for body in (receipt.body, receipt.alternatives[0].content):
        assert "Wir haben den Betrag von 1.234,50\xa0€ am 15. März 2027 abgebucht." in body
        assert "Lieferadresse" in body
