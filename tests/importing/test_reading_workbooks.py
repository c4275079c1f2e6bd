import zipfile
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import MAC_EPOCH

from subscriptions.importing import ImportRefusedError
from subscriptions.importing.rows import Labelled, Typed
from tests.importing.saving import (
    SHEET,
    as_xlsx,
    cells,
    errors,
    refused,
    table,
    with_parts,
    with_rows,
)

TEA = [["sku", "name"], ["TEA", "Green tea"]]


def one_cell(value, number_format=None, **workbook):
    def edit(book):
        vars(book).update(workbook)
        if number_format:
            book.active["B2"].number_format = number_format

    return as_xlsx([["sku", "name"], ["TEA", value]], edit)


@pytest.mark.parametrize(
    ("value", "number_format", "text", "kind"),
    [
        (1.1 * 3, '#,##0.00 "days"', "3.3", Labelled),
        (1234, "[Red]#,##0", "1234", Typed),
        (0.00001, None, "0.00001", Typed),
        (123456789012345, None, "123456789012345", Typed),
        (True, None, "yes", Typed),
        (date(2027, 4, 3), "mm-dd-yy", "2027-04-03", Typed),
        (datetime.fromisoformat("2027-04-03 23:59:59"), "d.m.yy", "2027-04-03 23:59:59", Typed),
        (date(2027, 4, 3), "d.m.yy h:mm", "2027-04-03 00:00:00", Typed),
        (4101, "00000", "04101", str),
        (41010001, r"00000\-0000", "04101-0001", str),
        (0.5, "0%", "50%", str),
        (" 1,234 ", None, "1,234", str),
    ],
)
def test_a_cell_is_read_as_its_format_means_it(value, number_format, text, kind):
    (row,) = cells(one_cell(value, number_format))

    assert (row["name"], type(row["name"])) == (text, kind)


def test_dates_of_an_old_mac():
    assert cells(one_cell(date(2027, 4, 3), _epoch=MAC_EPOCH))[0]["name"] == "2027-04-03"


@pytest.mark.parametrize(
    ("value", "number_format", "cause"),
    [
        ("#DIV/0!", None, "has an error"),
        ("=1+1", None, "no saved result"),
        (1234567890123456789, None, "digits are lost"),
        (18.5, "d-mmm", "formatted as a date"),
    ],
)
def test_a_lost_value_is_never_taken_for_blank(value, number_format, cause):
    (error,) = errors(one_cell(value, number_format))

    assert error.startswith("file, line 2, name:")
    assert cause in error


def test_saved_results_and_shared_rich_text():
    book = with_rows(
        '<row><c><f>1+1</f><v>2</v></c><c t="s"><v>1</v></c></row>'
        '<row r="9"><c t="str"><f>A1</f><v>sku2</v></c><c t="str"><f>""</f><v/></c></row>'
    )
    link = '<Relationship Id="s" Type="x/sharedStrings" Target="texts.xml"/></Relationships>'
    parts = {
        "xl/_rels/workbook.xml.rels": lambda old: old.replace("</Relationships>", link),
        "xl/texts.xml": "<sst><si><t/></si><si><r><t>Thé_x000D_\n</t></r><r><t>vert</t></r>"
        "<rPh><t>aid</t></rPh></si></sst>",
    }

    assert cells(with_parts(book, parts)) == [{"sku": "2", "name": "Thé\nvert"}, {"sku": "sku2"}]


def test_a_postal_code_that_is_a_number_gets_one_warning():
    (warning,) = table(as_xlsx([["sku", "ship_postal_code"], ["A", 4101], ["B", 4102]])).warnings

    assert (warning.line, warning.column) == (2, "ship_postal_code")
    assert "zeros" in warning.message


def test_the_sheet_with_the_table_is_read_unless_there_are_two():
    def add(title, rows, state="visible"):
        def edit(book):
            sheet = book.create_sheet(title, 0)
            sheet.sheet_state, book.active = state, 1
            for row in rows:
                sheet.append(row)

        return as_xlsx(TEA, edit)

    for book in (add("Other", [["Exported", "today"]]), add("Other", TEA[:1], "hidden")):
        assert cells(book) == [{"sku": "TEA", "name": "Green tea"}]
        assert table(book).warnings[0].message == "The sheet “Sheet” is read, and not “Other”."
    assert "“More” and “Sheet” both" in refused(add("More", TEA))


def test_what_is_not_a_plain_table_is_refused():
    book = as_xlsx(TEA)
    merged = as_xlsx([*TEA, ["MATE"]], lambda book: book.active.merge_cells("B2:B3"))
    entities = {SHEET: lambda old: f'<!DOCTYPE a [<!ENTITY a "b">]>{old}'}

    assert "B2:B3 are merged" in refused(merged)
    assert "cut short" in refused(book[:-30])
    assert "cut short" in refused(with_parts(book, {SHEET: lambda old: old[:-30]}))
    assert "damaged" in refused(with_parts(book, entities))
    assert "damaged" in refused(with_parts(book, {}, zipfile.ZIP_BZIP2))
    assert "no xlsx workbook" in refused(with_parts(book, {"_rels/.rels": "<a/>"}))


BOOK = as_xlsx([*TEA, [1.5, date(2027, 1, 1)]])


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(
    st.sampled_from([None, SHEET, "xl/workbook.xml", "xl/styles.xml"]),
    st.integers(0, 10_000),
    st.text('019-AZe"<>', max_size=3),
)
def test_a_damaged_workbook_gives_rows_or_a_refusal(part, place, noise):
    def spoil(old, new=noise):
        index = place % len(old)
        return old[:index] + new + old[index + len(new) :]

    try:
        read = table(with_parts(BOOK, {part: spoil}) if part else spoil(BOOK, noise.encode()))
    except ImportRefusedError as refusal:
        (problem,) = refusal.problems
        assert problem.message
    else:
        assert all(set(row.cells) <= set(read.columns) for row in read.rows())
