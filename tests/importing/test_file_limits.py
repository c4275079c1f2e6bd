"""Files past the limits are refused by a process that is short of both memory and CPU time."""

import struct
import subprocess
import sys
import zipfile

import pytest

from tests.importing.saving import SHEET, as_xlsx, with_parts, with_rows

READ = """
import resource, sys
import django
django.setup()
from django.core.files import File
from subscriptions.importing import ImportRefusedError
from subscriptions.importing.reader import Table

resource.setrlimit(resource.RLIMIT_DATA, (300_000_000, 300_000_000))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[1:]:
    try:
        Table(File(open(path, "rb")), known=["sku", "name"])
        print("Accepted")
    except ImportRefusedError as refusal:
        print(refusal.problems[0].message)
"""


def claiming_to_unpack_to(size):
    book = bytearray(as_xlsx([["sku", "name"]]))
    struct.pack_into("<I", book, book.rindex(b"PK\x01\x02") + 24, size)
    return book


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the memory cap.")
def test_oversized_files_are_refused(tmp_path):
    stored = {"compression": zipfile.ZIP_STORED}
    cases = [
        ("larger than 1,000 MB", b""),
        ("more than 1,000,000 rows", b"sku,name\n" + b"a,b\n" * 1_000_001),
        ("more than 1,000 columns", b"sku,name" + b",a" * 400_000),
        ("longer than 1,000,000 characters", b"sku,name\n" + b"a" * 2_000_000),
        ("Is a quote left open?", b"sku,name\n" + b'"aaaaaaaaaaaaaaaaaaaa\n",' * 100_000),
        ("more than 500 MB", claiming_to_unpack_to(600_000_000)),
        ("100 times its size", with_parts(as_xlsx([]), {SHEET: b" " * 20_000_000})),
        ("XFD1048576, lies beyond", with_rows('<row r="1048576"><c r="XFD1048576"><v>1</v></c>')),
        ("Accepted", with_rows('<row r="1000000"><c r="ALL1000000"><v>1</v></c></row>')),
        ("A cell is longer", with_rows(f"<row><c><v>{'1' * 2_000_000}", **stored)),
        ("damaged", with_rows("<a>" * 1_000_000, **stored)),
    ]
    paths = [tmp_path / str(number) for number in range(len(cases))]
    for path, (_, content) in zip(paths, cases, strict=True):
        path.write_bytes(content)
    with paths[0].open("wb") as sparse:
        sparse.truncate(1_000_000_001)

    done = subprocess.run(
        [sys.executable, "-c", READ, *paths], capture_output=True, text=True, check=False
    )

    assert done.returncode == 0, done.stderr
    for (cause, _), message in zip(cases, done.stdout.splitlines(), strict=True):
        assert cause in message
