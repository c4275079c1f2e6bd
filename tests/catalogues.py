"""`make messages`: extract the marked strings, merge them into each catalogue, and compile it.

Babel does the work, so that neither this nor the tests need GNU gettext.
"""

from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ("config", "orders", "payments", "subscriptions", "templates")
CATALOGUES = sorted(ROOT.glob("subscriptions/locale/*/LC_MESSAGES/django.po"))
KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_noop": None,
    **{
        f"{name}_lazy": DEFAULT_KEYWORDS[name]
        for name in ("gettext", "ngettext", "pgettext", "npgettext")
    },
}


def marked():
    """Every string that the code and the templates mark for translation."""
    found = Catalog()
    for path in sorted(path for source in SOURCES for path in (ROOT / source).rglob("*")):
        if path.suffix not in {".py", ".html", ".txt"}:
            continue
        code = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            # A template's indentation is not Python's.
            code = "\n".join(line.strip() for line in templatize(code).splitlines())
        for _line, text, _comments, context in extract("python", BytesIO(code.encode()), KEYWORDS):
            found.add(text, context=context)
    return found


def read(path):
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def compiled(catalogue):
    buffer = BytesIO()
    write_mo(buffer, catalogue)
    return buffer.getvalue()


def main():
    template = marked()
    for path in CATALOGUES:
        catalogue = read(path)
        catalogue.update(template, update_creation_date=False)
        buffer = BytesIO()
        write_po(buffer, catalogue, width=100, no_location=True, ignore_obsolete=True)
        path.write_bytes(buffer.getvalue().rstrip() + b"\n")
        path.with_suffix(".mo").write_bytes(compiled(read(path)))
        for message in unfinished(catalogue):
            print(f"To translate into {catalogue.locale}: {message.id!r}")  # noqa: T201


def unfinished(catalogue):
    return [m for m in catalogue if m.id and (m.fuzzy or not all(forms(m.string or "")))]


def forms(text):
    """A message's one form, or its singular and plurals."""
    return (text,) if isinstance(text, str) else tuple(text)


if __name__ == "__main__":
    main()
