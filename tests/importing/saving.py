"""Saving rows as spreadsheets and other programs do, and reading them back."""

import csv
import io
import zipfile

import openpyxl
import pytest
from django.core.files.base import ContentFile

from subscriptions.importing import ImportRefusedError
from subscriptions.importing.reader import Table

KNOWN = ("sku", "unit_price", "quantity", "name", "ship_address1", "ship_postal_code")
SHEET = "xl/worksheets/sheet1.xml"


def table(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return Table(ContentFile(data, "file"), **{"known": KNOWN, **options})


def cells(content, **options):
    rows = list(table(content, **options).rows())
    assert [row.errors for row in rows if row.errors] == []
    return [row.cells for row in rows]


def errors(content):
    return [str(error) for row in table(content).rows() for error in row.errors]


def refused(content, **options):
    with pytest.raises(ImportRefusedError) as refusal:
        table(content, **options)
    return str(refusal.value)


def as_text(rows, separator=",", line_end="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, **dialect).writerows(rows)
    return text.getvalue()


def as_xlsx(rows, edit=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if edit:
        edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_parts(xlsx, parts, compression=zipfile.ZIP_DEFLATED):
    """`parts` has each part's new text, or a function of its old text."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx)) as old, zipfile.ZipFile(file, "w", compression) as new:
        for name in dict.fromkeys([*old.namelist(), *parts]):
            part = parts[name] if name in parts else old.read(name)
            new.writestr(name, part(old.read(name).decode()) if callable(part) else part)
    return file.getvalue()


def with_rows(xml, **options):
    """A workbook with the columns sku and name, and these rows below them."""
    parts = {SHEET: lambda old: old.replace("</sheetData>", f"{xml}</sheetData>")}
    return with_parts(as_xlsx([["sku", "name"]]), parts, **options)
