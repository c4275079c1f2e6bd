import pytest

from subscriptions.admin.jobs import background


@pytest.fixture(autouse=True)
def held(settings, tmp_path):
    settings.PERENNIAL_HOME = tmp_path
    return tmp_path / "held"


@pytest.fixture
def no_threads(monkeypatch):
    """Another thread would not see the test's transaction."""
    monkeypatch.setattr(background, "_detach", lambda task: task())
