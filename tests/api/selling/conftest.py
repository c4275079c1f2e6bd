import pytest

from tests.api.client import Api, superuser


@pytest.fixture(autouse=True)
def first_of_march(time_machine, shop):
    time_machine.move_to(shop.at("03-01"))


@pytest.fixture
def shopper(shop):
    return Api(shop.new_user())


@pytest.fixture
def clerk(db):
    return Api(superuser())
