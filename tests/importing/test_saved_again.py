"""The samples, saved again as people and spreadsheets do, import as the clean files do."""

import csv
import io
import re
from datetime import date
from functools import partial
from itertools import cycle, product

import pytest
from django.core.files.base import ContentFile
from django.db import transaction

from orders.models import PriceListItem, Product
from subscriptions.importing import Options, import_catalog
from subscriptions.models import SubProdTerm
from tests.importing.files import SAMPLES, export, load, make_shop
from tests.importing.saving import as_text, as_xlsx, table

ENCODINGS = {
    "utf-8": "",
    "utf-8-sig": "",
    "utf-16": "",
    "utf-16-le": "",
    "utf-16-be": "\ufeff",
    "utf-32": "",
    "utf-32-be": "",
    "cp1252": "",
}
HEADINGS = (
    str,
    str.upper,
    lambda name: f" {name.replace('_', ' ').title()} ",
    lambda name: name.replace("_", "-"),
    lambda name: re.sub("_(.)", lambda match: match[1].upper(), name),
)
TITLES = ([], [["Subscribers, all; by date"], [], ["Currency", "USD"], ["", ""]])


def clean_rows(name):
    """Without the Japanese row, which no Western code page holds."""
    text = (SAMPLES / name).read_text("utf-8")
    return [row for row in csv.reader(io.StringIO(text)) if "JPY" not in row]


def text_files(rows):
    """Every encoding with every separator and line end; the other ways take turns."""
    header, *body = rows
    turns = zip(cycle(HEADINGS), cycle(TITLES), cycle((1, 1, 1, -1, -1, -1, -1)))
    for (encoding, mark), separator, line_end in product(
        ENCODINGS.items(), ",;\t|", ("\n", "\r\n", "\r")
    ):
        heading, title, step = next(turns)
        saved = [row[::step] for row in ([*map(heading, header)], *body)]
        yield (mark + as_text(title + saved, separator, line_end)).encode(encoding)


def typed(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    if re.fullmatch(r"[1-9][\d.]*", text):
        return float(text)
    return {"yes": True, "no": False, "": None}.get(text, text)


def imported_subscriptions(shop, file):
    load(shop, file)
    return [row | {"id": ""} for row in export("subscriptions", shop)]


def imported_catalog(shop, file):
    import_catalog(file, shop)
    return [
        {name: value for name, value in row.items() if not re.search("(^|_)(id|at)$", name)}
        for model in (Product, PriceListItem, SubProdTerm)
        for row in model.objects.order_by("pk").values()
    ]


def test_both_imports_pass_on_the_encoding_and_what_the_reader_says(shop):
    texts = {
        partial(load, shop): "sku,product_name,reference,account,start_date,order_every,"
        "unit_price\nTEA,Thé,S-1,A-1,2027-01-31,monthly,1.00\n",
        partial(import_catalog, storefront=shop): "sku,product_name,price\nTEA,Thé,1.00\n",
    }
    for run, text in texts.items():
        western, mac = (ContentFile(text.encode(e), "file") for e in ("cp1252", "mac-roman"))

        assert "“Thé”" in str(run(western, dry_run=True).warnings)
        run(mac, options=Options(encoding="mac-roman"))
        assert Product.objects.get().name == "Thé"


@pytest.mark.parametrize("name", ["subscriptions.csv", "catalog.csv"])
def test_every_text_file_gives_the_same_cells(name):
    header, *body = rows = clean_rows(name)
    expected = [{k: v for k, v in zip(header, row, strict=True) if v} for row in body]

    for content in text_files(rows):
        assert [row.cells for row in table(content, known=header).rows()] == expected


@pytest.mark.parametrize(
    ("name", "imported"),
    [("subscriptions.csv", imported_subscriptions), ("catalog.csv", imported_catalog)],
)
def test_text_files_and_workbooks_give_the_same_records(db, name, imported):
    shop, rows = make_shop(currencies=["USD", "EUR"]), clean_rows(name)

    def records(content):
        with transaction.atomic():
            result = imported(shop, ContentFile(content, name))
            transaction.set_rollback(True)
        return result

    clean = records(as_text(rows).encode())
    workbooks = [as_xlsx(rows), as_xlsx(TITLES[1] + [[None, *map(typed, row)] for row in rows])]

    assert len(clean) >= 5
    for content in [*list(text_files(rows))[4::13], *workbooks]:
        assert records(content) == clean
