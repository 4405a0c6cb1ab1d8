import pytest
from playwright.sync_api import expect

from tools.driver import ROOT, figures, settle, slider

pytestmark = pytest.mark.slow

SCRIPT = (ROOT / "perish_ui" / "runtime" / "message_batching.js").read_text(encoding="utf-8")
STAND_IN = """() => {
    document.body.innerHTML = '<div data-testid="stApp"></div>';
    window.delivered = [];
    window.connection = {onMessage: message => delivered.push(message)};
    const app = {connectionManager: {websocketConnection: {args: connection}}};
    document.body.firstChild.__reactFiber$any = {return: {stateNode: app}};
}"""
# Without the wait that ends the gathering, what is shown does not depend on the server's speed.
WATCH = """() => {
    const later = window.setTimeout;
    window.setTimeout = (work, wait, ...rest) => work.name === 'release' ? 0 : later(work, wait, ...rest);
    const app = document.querySelector('[data-testid=stApp]');
    const profit = () => document.querySelector('[data-testid=stMetricValue]').textContent;
    window.shown = [];
    new MutationObserver(() => shown.push(profit())).observe(app, {attributeFilter: ['data-test-script-state']});
}"""
START, END = {"type": "newSession"}, {"type": "scriptFinished"}


def element(**kinds):
    return {"type": "delta", "delta": {"newElement": kinds}}


TEXT, CUE = element(markdown={}), element(empty={})


@pytest.fixture
def stand_in(browser):
    """A blank page with what the script looks for in Streamlit's, and a clock that stands still."""
    with browser.new_context() as context:
        page = context.new_page()
        page.clock.install(time=0)
        page.clock.pause_at(1000)
        page.evaluate(STAND_IN)
        for _ in range(2):  # as on a second page of the dashboard
            page.add_script_tag(content=SCRIPT)
        yield page


def receive(page, *messages):
    """What has been delivered since the last call."""
    return page.evaluate("all => (all.forEach(each => connection.onMessage(each)), delivered.splice(0))", [*messages])


def test_a_run_is_kept_in_order_until_a_cue_or_its_end(stand_in):
    assert receive(stand_in, TEXT) == [TEXT], "between runs nothing waits"
    assert receive(stand_in, START, TEXT) == []
    assert receive(stand_in, CUE, TEXT) == [START, TEXT, CUE]
    assert receive(stand_in, END, TEXT) == [TEXT, END, TEXT]


def test_a_run_that_goes_on_or_breaks_off_is_shown_as_far_as_it_got(stand_in):
    for messages in ([START, TEXT], [TEXT, TEXT]):
        receive(stand_in, messages[0])
        stand_in.clock.run_for(59)
        assert receive(stand_in, messages[1]) == []
        stand_in.clock.run_for(1)
        assert receive(stand_in) == messages


@pytest.mark.parametrize("body", ["", '<div data-testid="stApp"></div>'])
def test_a_front_end_that_is_built_otherwise_is_left_alone(stand_in, body):
    stand_in.evaluate("body => { document.body.innerHTML = body }", body)
    assert stand_in.evaluate(f"() => {{ {SCRIPT}; return 'no error'; }}") == "no error"


def test_in_streamlit_a_run_never_shows_without_its_answer(visit):
    page = visit("/markdown_timing")
    before = figures(page)[0]
    page.evaluate(WATCH)
    slider(page, "markdown_timing-unit_cost").press("ArrowRight")
    expect(page.get_by_test_id("stMetricValue").first).not_to_have_text(before)
    after = figures(settle(page))[0]
    # A slow browser may take the whole run in one render, and so never show it as running.
    assert page.evaluate("shown") in ([after, after], [])
