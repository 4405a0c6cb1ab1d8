import pytest

from perish_core import MODELS
from tools.driver import settle
from tools.views import VIEWS

pytestmark = pytest.mark.slow

# Tab stops once in a group; the arrow keys or typing do the rest.
GROUPS = "[role=tablist], [role=radiogroup], [role=toolbar], .stSelectbox > div, .stMultiSelect > div, .stFileUploader"
WATCH = """groups => {
    const within = document.querySelector("[data-testid=stPopoverBody]") ?? document;
    const controls = [...within.querySelectorAll("a[href], button, input, summary, [role=tab], [role=slider]")]
        .filter(each => each.checkVisibility() && !each.disabled && !each.closest("[aria-hidden=true]"));
    const unreached = window.unreached = new Set(controls.map(each => each.closest(groups) ?? each));
    document.addEventListener("focusin", ({target}) => {
        for (const each of unreached) if (each.contains(target)) unreached.delete(each);
    });
    return unreached.size;
}"""
UNREACHED = "[...unreached].map(each => each.outerHTML.slice(0, 200))"


@pytest.mark.parametrize("view", [view for view in VIEWS if view not in MODELS or view == "clearance_shelf"])
def test_tab_reaches_every_control(visit, view):
    path, tour = VIEWS[view]
    page = visit(path)
    for state in tour(page):
        controls = page.evaluate(WATCH, GROUPS)
        assert controls
        for _ in range(3 * controls):
            page.keyboard.press("Tab")
            if not page.evaluate("unreached.size"):
                break
        assert page.evaluate(UNREACHED) == [], state


def test_a_scenario_is_pinned_and_a_tab_opened_with_no_mouse(visit):
    page = visit("/markdown_timing")
    button = page.locator(".st-key-tool-compare button").first
    button.press("Enter")
    settle(page).keyboard.press("Tab")
    page.keyboard.type("By keyboard\n")
    assert settle(page).get_by_role("listitem").all_inner_texts()[-1] == "By keyboard"
    page.keyboard.press("Escape")
    assert button.evaluate("button => button === document.activeElement")

    settle(page).get_by_role("tab", selected=True).press("End")
    assert settle(page).get_by_role("heading", name="Symbols").is_visible()


def test_a_delivery_day_is_ticked_with_no_mouse(visit):
    page = visit("/product")
    page.locator(".st-key-product-delivery_days button").first.press("ArrowRight")
    page.keyboard.press("Space")
    assert "delivery_days=mon,tue,wed" in settle(page).url.replace("%2C", ",")


def test_tab_passes_over_a_closed_sidebar(visit):
    page = visit("/markdown_timing", width=390)
    for _ in range(5):
        page.keyboard.press("Tab")
        assert not page.evaluate("document.activeElement.closest('.stSidebar')")
