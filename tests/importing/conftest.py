import pytest

from tests.importing.files import make_shop


@pytest.fixture
def shop(db):
    return make_shop()
