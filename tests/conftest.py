import signal
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_main_module(monkeypatch):
    """AppTest leaves its script as `__main__`, which a later test's Dask workers would run again."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")
    parser.addoption("--wheel", action="store_true", help="also install the package into clean environments")


def pytest_configure():
    # A run started in the background ignores Ctrl-C, and would hand that on to the commands whose Ctrl-C is tested.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_ignore_collect(collection_path, config):
    return True if collection_path.name == "test_install.py" and not config.getoption("--wheel") else None


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"Skipped, which --no-skips forbids: {report.longrepr}"
    return report
