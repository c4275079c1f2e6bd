import pytest

from orders.models import Storefront
from tests.admin.office import staff_client


@pytest.fixture(autouse=True)
def _first_of_march(monkeypatch, shop):
    monkeypatch.setattr(Storefront, "now", lambda storefront: shop.at("03-01"))


@pytest.fixture
def clerk(db):
    return staff_client("Support")
