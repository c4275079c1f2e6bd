import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subscriptions.importing import ImportRefusedError
from subscriptions.importing.formulas import neutralise
from tests.importing.saving import as_text, cells, errors, refused, table

TEA = {"sku": "TEA", "name": "Green tea"}


@pytest.mark.parametrize(
    "text",
    [
        "sku,name\nTEA,Green tea",
        "sep=:\r\nsku:name\r\nTEA:Green tea\r\n",
        'sku, name\nTEA, "Green tea"\n',
        "\u200bSKU\u00a0,name\n\u00a0TEA\u200b,Green\u00a0tea \n",
        '"Tea, coffee; cocoa\n\nSKU;all\n# exported today\nsku;name\nTEA;Green tea\n',
        "sku,name\n# checked\n\n,\nTEA,Green tea\n\ufeffSKU,Name\n , \n",
        ",sku,,name,\n,TEA,,Green tea,\n",
        "sku,name\nTEA,Green tea,\n",
        "name|quantity|sku|unit_price\nGreen tea||TEA\n",
    ],
)
def test_layouts(text):
    assert cells(text) == [TEA]


def test_a_stray_separator_is_noticed_among_uneven_rows():
    (error,) = errors("sku;name;ship_address1\nA;a\nB;Acme; Inc.\n")

    assert "line 3: There may be a semicolon outside quotes" in error


def test_an_accent_is_the_same_however_it_was_typed():
    assert cells("sku\nThe\u0301\n") == [{"sku": "Th\u00e9"}]


def test_headers_are_known_in_any_spelling():
    header = "S.K.U.,Unit-Price,shipAddress1,SHIP POSTAL  CODE,ccrz__Account__r.Name,giftNote\n"

    assert table(header).columns == [
        "sku",
        "unit_price",
        "ship_address1",
        "ship_postal_code",
        "ccrz__account__r.name",
        "gift_note",
    ]


def test_passes_are_independent_and_keep_the_files_line_numbers():
    read = table('Title\r\rsku,name\rA,"two\r\nlines"\r#1001,\r# note\rC,c\r')
    pairs = zip(read.rows(), read.rows(), strict=True)

    assert [(a.line, b.line) for a, b in pairs] == [(4, 4), (6, 6), (8, 8)]
    assert list(read.column_texts(["name"])) == [(4, "name", "two\nlines"), (8, "name", "c")]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("sku,name\n# note\nA,a\n", "line 2: Rows that start with # are taken for comments: 1"),
        ("sku,,name\nA,x,a\n", "line 2: Column 2 has no name"),
        ("sku;name\nA\n", "fewer cells"),
        ("sku,unit_price\nA,1", "line 2, unit_price: The file ends without a line break"),
    ],
)
def test_what_is_passed_over_is_said(text, warning):
    (problem,) = table(text).warnings

    assert warning in str(problem)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("A,a,1.50,2\nB,b,1", "line 3: It has 3 cells"),
        ("A,a,1.50,\nB,1.50,2\n", "line 3: It has 3 cells"),
        ("A,a,1.50,\nB,b,1,50,\n", "line 3: It has 5 cells"),
        ("B,b,1,50,\n", "line 2: There may be a comma outside quotes"),
        ("1.23E+15,a,1,1\n", "line 2, sku: A spreadsheet has rounded"),
        ('"1,23457E+11",a,1,1\n', "line 2, sku: A spreadsheet has rounded"),
        ("A,a,1,1\nTotal,,1,1\n", "line 3: This looks like a row of totals"),
        ("A,#N/A,1,1\n", "line 2, name: The spreadsheet has an error"),
    ],
)
def test_a_row_that_could_be_misread_is_bad(rows, cause):
    (error,) = errors(f"sku,name,unit_price,quantity\n{rows}")

    assert cause in error


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("\ufeff\n \n", "empty"),
        ("Dear all\nHere it is\n", "no header"),
        ('sku,name\nA,"Green', "line 2: This is not valid CSV"),
        ("sku,name\nA,a\nname,sku,quantity\na,A,1\n", "line 3: This is a second header"),
        ("sku,name,unit_price,quantity\nA,Tea,100,18\nB,b,5\n", "line 3: This row has fewer"),
        ("sku,name,ship_address1\nA,Acme,Inc\nB,b\n", "line 3: This row has fewer"),
        ("Unit Price,unit_price\n", "twice: unit_price"),
        ("sku,name\nA,é\n".encode() + b"B,caf\xe9\n", "line 3: This is not UTF-8"),
        ("sku,name\nA,a\n".encode("utf-16")[:-1], "line 2: This is not UTF-16"),
        (b"\xd0\xcf\x11\xe0", "xls workbook"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused(content, cause):
    assert cause in refused(content)


def test_guards_around_digits_are_removed_and_exports_come_back_as_they_were():
    text = "sku,name\n=\"007\",'t Hooft\n'007,'90s mix\n"
    assert cells(text) == [{"sku": "007", "name": "'t Hooft"}, {"sku": "007", "name": "'90s mix"}]

    exported = as_text([["sku", "name"], [neutralise("'007"), neutralise('="007"')]])
    assert cells(exported) == [{"sku": "'007", "name": '="007"'}]


@pytest.mark.parametrize("name", ["Añejo", "Größe", "Søren", "Conceição", "O’Neil", "€", "1ª"])
def test_western_text_is_read_with_a_warning(name):
    content = f"sku,name\nA,{name}\n".encode("cp1252")
    (warning,) = table(content).warnings

    assert cells(content) == [{"sku": "A", "name": name}]
    assert all(part in warning.message for part in ("1252", name.strip("1"), "--encoding"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łódź", "cp1250"),
        ("Dvořák", "cp1250"),
        ("Москва", "cp1251"),
        ("Αθήνα", "cp1253"),
        ("Şişli", "cp1254"),
        ("東京", "cp932"),
        ("Köln", "cp850"),
        ("Café", "mac-roman"),
    ],
)
def test_another_code_page_must_be_named(name, encoding):
    text = f"sku,name\nA,{name}\n"

    assert "--encoding" in refused(text.encode(encoding))
    for content in (text.encode(encoding), text.encode(), text.encode("utf-16")):
        assert cells(content, encoding=encoding) == [{"sku": "A", "name": name}]


@pytest.mark.parametrize("encoding", ["klingon", "zip", "idna", "a\0"])
def test_an_unknown_encoding_is_refused(encoding):
    assert "no known encoding" in refused("sku,name\n", encoding=encoding)


PIECES = [b"sku", b"name", b"sep=", b"PK\x03\x04", b"\xff\xfe", b"\xef\xbb\xbf", b"\xc3\xa9"]
PIECES += [bytes([byte]) for byte in b",;\t|\"'\n\r #=1\0\xe9"]


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES) | st.binary(max_size=4), max_size=30).map(b"".join),
    st.sampled_from([b"", b"sku,name\n"]),
    st.sampled_from([None, "utf-16", "cp1251", "utf-7"]),
)
def test_any_bytes_give_rows_or_a_refusal(content, header, encoding):
    try:
        read = table(header + content, encoding=encoding)
    except ImportRefusedError as refusal:
        (problem,) = refusal.problems
        assert problem.message.encode()
    else:
        for row in read.rows():
            assert set(row.cells) <= set(read.columns)
            assert all(text and b"\0" not in text.encode() for text in row.cells.values())
