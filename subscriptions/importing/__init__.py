"""Bringing subscriptions and catalogues in from files.

`reader` gives rows, `cells` gives values, a module in `formats` makes `records` of them, and
`writer` stores those.
"""

from subscriptions.importing.catalog import CatalogReport, import_catalog
from subscriptions.importing.cells import DateOrder
from subscriptions.importing.problems import ImportRefusedError, Problem
from subscriptions.importing.subscriptions import ImportReport, import_subscriptions

__all__ = [
    "CatalogReport",
    "DateOrder",
    "ImportRefusedError",
    "ImportReport",
    "Problem",
    "import_catalog",
    "import_subscriptions",
]
