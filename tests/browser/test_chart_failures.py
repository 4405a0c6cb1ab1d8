"""Charts appear without WebGL, after its context is lost, and after a failed request for their library."""

from urllib.parse import parse_qs, urlsplit

import pytest

from tools.driver import settle, type_into

pytestmark = pytest.mark.slow

SURFACE = "[class*=st-key-plot-surface] .perish-plot"
KIND = "plot => plot.data[0].type"
CAMERA = "plot => plot._fullLayout.scene._scene.getCamera().eye"
NO_WEBGL = """{
    const original = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
        return kind.includes('webgl') ? null : original.call(this, kind, ...rest);
    };
}"""
LOSE_CONTEXT = """plot => new Promise(resolve => {
    const canvas = plot.querySelector('.gl-container canvas');
    canvas.addEventListener('webglcontextlost', () => resolve());
    canvas.getContext('webgl').getExtension('WEBGL_lose_context').loseContext();
})"""
CONTEXT_WORKS = "plot => !plot.querySelector('.gl-container canvas').getContext('webgl').isContextLost()"


@pytest.fixture
def page(browser):
    """A blank page, to be prepared before it opens the dashboard."""
    with browser.new_context(viewport={"width": 1440, "height": 1000}) as context:
        yield context.new_page()


def assert_a_click_tries_a_plan(page):
    area = page.locator(SURFACE).bounding_box()
    x, y = area["x"] + area["width"] / 2, area["y"] + area["height"] / 2
    page.mouse.move(x, y, steps=4)
    page.locator(f"{SURFACE} .hovertext").wait_for()
    page.mouse.click(x, y, delay=50)
    page.get_by_text("Your plan earns").first.wait_for()
    assert "plan.price" in parse_qs(urlsplit(settle(page).url).query)


def test_without_webgl_the_contour_is_shown_with_the_reason(page, server):
    page.add_init_script(NO_WEBGL)
    page.goto(f"{server.url}/markdown_timing")
    page.get_by_text("The 3D view needs WebGL").wait_for(timeout=90_000)
    assert settle(page).locator(SURFACE).evaluate(KIND) == "contour"
    assert page.get_by_text("WebGL is not supported").count() == 0
    type_into(page, "box-markdown_timing-unit_cost", "1.5")
    assert page.locator(SURFACE).evaluate(KIND) == "contour"
    assert_a_click_tries_a_plan(page)


def test_a_lost_context_is_replaced_once_and_then_the_contour_is_shown(page, server):
    page.goto(f"{server.url}/markdown_timing")
    surface = settle(page).locator(SURFACE)
    surface.press("ArrowLeft")
    turned = surface.evaluate(CAMERA)
    surface.evaluate(LOSE_CONTEXT)
    settle(page)
    assert (surface.evaluate(KIND), surface.evaluate(CONTEXT_WORKS)) == ("surface", True)
    assert surface.evaluate(CAMERA) == pytest.approx(turned, abs=0.02)
    assert_a_click_tries_a_plan(page)

    surface.evaluate("plot => { plot.lostAt = performance.now() }")  # however long this machine took
    surface.evaluate(LOSE_CONTEXT)
    page.get_by_text("The 3D view needs WebGL").wait_for()
    assert settle(page).locator(SURFACE).evaluate(KIND) == "contour"


@pytest.mark.parametrize(
    "fail",
    [lambda route: route.abort(), lambda route: route.fulfill(content_type="text/html", body="<p>Please sign in")],
    ids=["no reply", "a sign-in page"],
)
def test_one_failed_request_for_plotly_is_made_again(page, server, fail):
    requests = []

    def fail_once(route):
        requests.append(route.request.url)
        return fail(route) if len(requests) == 1 else route.continue_()

    page.route("**/plotly.min.js*", fail_once)
    page.goto(f"{server.url}/markdown_timing")
    assert settle(page).locator(".perish-plot.js-plotly-plot").count() == 2
    assert len(requests) == 2


def test_charts_that_keep_failing_say_so_and_appear_when_the_network_is_back(page, server):
    page.route("**/plotly.min.js*", lambda route: route.abort())
    page.goto(f"{server.url}/markdown_timing")
    page.get_by_text("The chart could not be loaded").nth(1).wait_for(timeout=90_000)
    page.unroute_all()
    assert settle(page).locator(".perish-plot.js-plotly-plot").count() == 2
    assert page.locator(".perish-plot-notice").count() == 0
