import pytest

from tests.real_processes.stage import Stage
from tests.shop import Shop


@pytest.fixture
def shop(transactional_db):
    return Shop()


@pytest.fixture
def stage(shop, tmp_path):
    stage = Stage(shop, tmp_path)
    yield stage
    for process in stage.processes:
        process.kill()
