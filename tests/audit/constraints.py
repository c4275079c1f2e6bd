"""Taking the database's own guards away, to see what stands behind them."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from django.core.management import call_command
from django.db import connection
from django.db.models import UniqueConstraint

from orders.models import OrderItem
from payments.models import TransactionPayment
from subscriptions.models import Installment


@contextmanager
def without_unique_constraints():
    """Those on cycles, installments and keys. It needs `transactional_db`, and empties it."""
    unique = [
        (model, constraint)
        for model in (OrderItem, Installment, TransactionPayment)
        for constraint in model._meta.constraints
        if isinstance(constraint, UniqueConstraint)
    ]
    # SQLite rebuilds a table from its model.
    with connection.schema_editor() as editor, ExitStack() as patches:
        for model, constraint in unique:
            others = [other for other in model._meta.constraints if other is not constraint]
            patches.enter_context(patch.object(model._meta, "constraints", others))
            editor.remove_constraint(model, constraint)
    try:
        yield
    finally:
        call_command("flush", interactive=False, verbosity=0)
        with connection.schema_editor() as editor:
            for model, constraint in unique:
                editor.add_constraint(model, constraint)
