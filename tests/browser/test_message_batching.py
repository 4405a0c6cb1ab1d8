import json

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tools.driver import ROOT, figures, settle, slider

pytestmark = pytest.mark.slow

SCRIPT = (ROOT / "perish_ui" / "runtime" / "message_batching.js").read_text(encoding="utf-8")
STAND_IN = """() => {
    document.body.innerHTML = '<div data-testid="stApp"><div id="plot-known"></div></div>';
    window.delivered = [];
    window.handed = [];
    window.connection = {onMessage: message => delivered.push(message)};
    const app = {connectionManager: {websocketConnection: {args: connection}}};
    document.body.firstChild.__reactFiber$any = {return: {stateNode: app}};
    document.getElementById('plot-known').show = chart => handed.push(chart.id);
}"""
# Without the waits that end the gathering, the order of events does not depend on this machine's speed.
WATCH = """() => {
    const later = window.setTimeout;
    window.setTimeout = (work, wait, ...rest) => wait >= 50 ? 0 : later(work, wait, ...rest);
    const app = document.querySelector('[data-testid=stApp]');
    const profit = () => document.querySelector('[data-testid=stMetricValue]').textContent;
    window.seen = [];
    new MutationObserver(() => seen.push([app.dataset.testScriptState, profit()]))
        .observe(app, {attributeFilter: ['data-test-script-state']});
    window.handed = [];
    for (const plot of document.querySelectorAll('.perish-plot')) {
        const show = plot.show;
        plot.show = chart => (handed.push(chart.id), show(chart));
    }
}"""
START, END = {"type": "newSession"}, {"type": "scriptFinished"}


def element(**kinds):
    return {"type": "delta", "delta": {"newElement": kinds}}


def chart(name):
    return element(bidiComponent={"json": json.dumps({"id": name})})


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


def test_a_run_that_gives_way_to_one_of_parts_is_kept_with_it(stand_in):
    gives_way = END | {"scriptFinished": ForwardMsg.FINISHED_EARLY_FOR_RERUN}
    assert receive(stand_in, START, gives_way, START, TEXT) == []
    assert receive(stand_in, CUE) == [START, gives_way, START, TEXT, CUE]


def test_a_run_that_goes_on_or_breaks_off_is_shown_as_far_as_it_got(stand_in):
    for messages, wait in (([START, TEXT], 60), ([TEXT, TEXT], 200)):
        receive(stand_in, messages[0])
        stand_in.clock.run_for(wait - 1)
        assert receive(stand_in, messages[1]) == []
        stand_in.clock.run_for(1)
        assert receive(stand_in) == messages


def test_a_chart_on_the_page_gets_its_figure_at_once_and_a_new_one_a_render(stand_in):
    assert receive(stand_in, START, chart("plot-known")) == []
    assert stand_in.evaluate("handed") == ["plot-known"]
    assert receive(stand_in, chart("plot-new")) == [START, chart("plot-known"), chart("plot-new")]


@pytest.mark.parametrize("drawn_in_time", [True, False])
def test_the_end_of_a_run_waits_for_its_charts_but_not_for_long(stand_in, drawn_in_time):
    stand_in.evaluate("() => { document.getElementById('plot-known').show = () => new Promise(end => drawn = end) }")
    receive(stand_in, START, CUE)
    assert receive(stand_in, chart("plot-known"), TEXT, END) == []
    stand_in.clock.run_for(100)
    assert receive(stand_in) == []
    if drawn_in_time:
        stand_in.evaluate("drawn()")
    stand_in.clock.run_for(50 if drawn_in_time else 100)
    assert receive(stand_in) == [chart("plot-known"), TEXT, END]


@pytest.mark.parametrize("body", ["", '<div data-testid="stApp"></div>'])
def test_a_front_end_that_is_built_otherwise_is_left_alone(stand_in, body):
    stand_in.evaluate("body => { document.body.innerHTML = body }", body)
    assert stand_in.evaluate(f"() => {{ {SCRIPT}; return 'no error'; }}") == "no error"


@pytest.mark.parametrize("search", ["", "?name=Mine"], ids=["whole run", "parts"])
def test_in_streamlit_a_run_first_shows_with_its_answer_and_its_charts_need_no_render(visit, search):
    page = visit(f"/markdown_timing{search}")
    before = figures(page)[0]
    page.evaluate(WATCH)
    slider(page, "markdown_timing-unit_cost").press("ArrowRight")
    page.wait_for_function("seen.at(-1)?.[0] === 'notRunning'")
    after = figures(settle(page))[0]
    assert after != before
    assert page.evaluate("seen") == [["running", after], ["notRunning", after]]
    assert page.evaluate("handed") == ["plot-stock", "plot-surface-True"]
