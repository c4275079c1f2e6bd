"""Making small files, and importing and running them."""

import csv
import io
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

import pytest
from django.core.files.base import ContentFile

from orders.models import Storefront
from subscriptions.engine.run import run_storefront
from subscriptions.importing import ImportRefusedError, import_subscriptions
from subscriptions.reports.exports import EXPORTS

SAMPLES = Path(__file__).parents[1] / "samples"
MONTHLY = {
    "reference": "S-1",
    "account": "A-1",
    "email": "buyer@example.com",
    "sku": "TEA",
    "unit_price": "10.00",
    "start_date": "2027-01-31",
    "order_every": "1 month",
    "installment_every": "with order",
    "payment_type": "sandbox",
    "payment_token": "ok",
    "ship_address1": "1 Leaf Ln",
    "ship_city": "Salem",
    "ship_country": "US",
}


def make_shop(slug="shop", **fields):
    fields = {"sandbox": True, "currencies": ["USD"], **fields}
    return Storefront.objects.create(slug=slug, name=slug, **fields)


def noon(day):
    return datetime.combine(date.fromisoformat(day), time(12), UTC)


def csv_file(*rows, name="file.csv"):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(column for row in rows for column in row)))
    writer.writeheader()
    writer.writerows(rows)
    return ContentFile(text.getvalue().encode(), name)


def sample(name):
    return ContentFile((SAMPLES / name).read_bytes(), name)


def load(shop, *files, on="2027-01-15", **options):
    return import_subscriptions(files, shop, noon(on), **options)


def refusal(shop, *files, **options):
    with pytest.raises(ImportRefusedError) as refused:
        load(shop, *files, **options)
    return refused.value.problems


def run(shop, first, last=None, every=1):
    now = noon(first)
    while now <= noon(last or first):
        run_storefront(shop, now)
        now += timedelta(days=every)


def export(kind, shop):
    return list(csv.DictReader(EXPORTS[kind]([shop]).csv_lines()))


def exported(kind, shop, *columns):
    return [tuple(row[column] for column in columns) for row in export(kind, shop)]
