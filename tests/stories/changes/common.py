"""What the stories of changes share."""

import pytest

from subscriptions.services import RefusedError

QUARTERLY = {"n": 12, "installments": "3 months", "m": 4}


def refusal(change, *args, **options):
    with pytest.raises(RefusedError) as caught:
        change(*args, **options)
    return caught.value.code
