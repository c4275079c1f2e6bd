import pytest
from django.core.cache import cache
from hypothesis import settings as hypothesis_settings

from tests.real_processes.workers import running_cluster
from tests.shop import Shop

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


@pytest.fixture
def shop(db):
    cache.clear()  # It counts the mails to each address.
    return Shop()


@pytest.fixture
def cluster(transactional_db, tmp_path):
    """For tests marked `redis`."""
    with running_cluster(tmp_path) as cluster:
        yield cluster


@pytest.fixture
def use_hooks(shop, settings, monkeypatch):
    """A class decorator: the shop uses these hooks from here on."""

    def use(hooks_class):
        monkeypatch.setitem(globals(), "HooksUnderTest", hooks_class)
        path = f"{__name__}.HooksUnderTest"
        settings.PERENNIAL_HOOKS = {**settings.PERENNIAL_HOOKS, "test": path}
        shop.configure(hooks="test")
        return hooks_class

    return use


@pytest.fixture
def use_processor(settings, monkeypatch):
    """A class decorator: this processor stands in for the sandbox's from here on."""

    def use(processor_class):
        monkeypatch.setitem(globals(), "ProcessorUnderTest", processor_class)
        path = f"{__name__}.ProcessorUnderTest"
        settings.PERENNIAL_PROCESSORS = {**settings.PERENNIAL_PROCESSORS, "sandbox": path}
        return processor_class

    return use
