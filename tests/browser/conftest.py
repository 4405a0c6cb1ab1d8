import pytest
from playwright.sync_api import expect

from tests.browser.relay import Relay
from tools import driver

expect.set_options(timeout=30_000)  # as long as every other wait, for a busy machine


@pytest.fixture(scope="session")
def browser():
    if not driver.CHROMIUM:
        pytest.skip("No Chromium found, so the browser tests are skipped. Install it, or set PERISH_CHROMIUM.")
    with driver.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with driver.Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a path of the shared server, or a whole link, as a new visitor."""
    yield lambda path, **options: driver.visit(browser, path if "://" in path else server.url + path, **options)
    for context in browser.contexts:
        context.close()


@pytest.fixture
def relay(server):
    with Relay(server.url) as running:
        yield running
