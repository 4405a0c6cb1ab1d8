import pytest

from tools.driver import settle
from tools.views import VIEWS, layout_faults

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("view", VIEWS)
def test_a_view_fits_a_phone_and_asks_no_other_host(browser, server, view):
    path, tour = VIEWS[view]
    with browser.new_context(viewport={"width": 390, "height": 844}, color_scheme="dark") as context:
        page, requests, errors = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(server.url + path)
        settle(page).locator("h1").click(trial=True, timeout=5000)  # fails if the sidebar covers it
        assert [(state, fault) for state in tour(page) for fault in layout_faults(page)] == []
    assert not errors
    assert all(url.startswith((server.url, "data:", "blob:")) for url in requests)


@pytest.mark.parametrize(
    ("style", "fault"),
    [
        ("h1 { overflow: hidden; white-space: nowrap; width: 3rem }", "cut off"),
        (".st-key-answer { min-width: 200rem }", "scrolls sideways"),
        (".ytick text { font-size: 60px !important }", "overlap"),
        (".xtitle { translate: 0 50px }", "outside its chart"),
    ],
)
def test_faults_of_layout_are_seen(visit, style, fault):
    page = visit("/markdown_timing")
    assert layout_faults(page) == []
    page.add_style_tag(content=style)
    assert any(fault in found for found in layout_faults(page))
