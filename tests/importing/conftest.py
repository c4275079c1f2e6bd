import pytest

from tests.importing.files import make_shop


@pytest.fixture
def shop(transactional_db):
    return make_shop()
