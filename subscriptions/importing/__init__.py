"""Bringing subscriptions and catalogues in from files.

`reader` gives rows, `cells` gives values, a module in `formats` makes `records` of them, and
`writer` stores those.
"""

from subscriptions.importing.catalog import CatalogReport, import_catalog
from subscriptions.importing.options import DateOrder, DecimalMark, Options
from subscriptions.importing.problems import ImportRefusedError, Problem
from subscriptions.importing.subscriptions import ImportReport, import_subscriptions

__all__ = [
    "CatalogReport",
    "DateOrder",
    "DecimalMark",
    "ImportRefusedError",
    "ImportReport",
    "Options",
    "Problem",
    "import_catalog",
    "import_subscriptions",
]
