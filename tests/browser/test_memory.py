import json
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.driver import Server, box, press, settle, type_into

pytestmark = pytest.mark.slow

STORED = "localStorage.getItem('perish.note')"
WARNS = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))"
VERSION_1 = '{"version":1,"stamp":"0123456789ab-7","content":{"text":"Rye, 2 € </script>"}}'


@pytest.fixture(scope="module")
def notes(browser):
    script = str(Path(__file__).with_name("remembering.py"))
    with Server([sys.executable, "-m", "streamlit", "run", script], port_flag="--server.port") as running:
        yield running


def holding(page, record):
    page.evaluate("record => localStorage.setItem('perish.note', record)", record)
    page.reload()
    return settle(page)


def test_a_reload_and_a_restart_lose_nothing_and_forget_forgets(visit, notes):
    page = visit(notes.url)
    assert page.evaluate("localStorage.getItem('perish.note')") is None
    type_into(page, "note", "Rye")
    assert page.get_by_text("This browser remembers your note.").is_visible()
    assert not page.evaluate(WARNS)
    notes.restart()
    page.reload()
    expect(box(settle(page), "note")).to_have_value("Rye")

    press(page, "Forget")
    type_into(page, "note", "Kale")
    assert page.evaluate(STORED) is None
    press(page, "Remember again")
    assert json.loads(page.evaluate(STORED))["content"] == {"text": "Kale"}
    type_into(page, "note", "")
    assert page.evaluate(STORED) is None


def test_a_stored_record_opens_and_a_second_tab_follows_the_first(visit, notes):
    first = holding(visit(notes.url), VERSION_1)
    expect(box(first, "note")).to_have_value("Rye, 2 € </script>")
    assert first.evaluate(STORED) == VERSION_1
    second = first.context.new_page()
    second.goto(notes.url)
    expect(box(settle(second), "note")).to_have_value("Rye, 2 € </script>")
    type_into(second, "note", "Kale")
    expect(box(first, "note")).to_have_value("Kale")
    press(second, "Forget")
    expect(first.get_by_text("This browser has forgotten your note.")).to_be_visible()
    assert first.evaluate(STORED) is None


@pytest.mark.parametrize("record", [VERSION_1.replace('"version":1', '"version":2'), "{cut sh"])
def test_a_record_that_cannot_be_read_is_kept_until_it_is_forgotten(visit, notes, record):
    page = holding(visit(notes.url), record)
    expect(page.get_by_text("cannot read")).to_be_visible()
    type_into(page, "note", "Kale")
    assert (page.evaluate(STORED), page.evaluate(WARNS)) == (record, True)
    press(page, "Forget the old")
    assert (json.loads(page.evaluate(STORED))["content"], page.evaluate(WARNS)) == ({"text": "Kale"}, False)


def test_full_storage_is_owned_up_to_and_leaving_is_warned_of(visit, notes):
    page = visit(notes.url)
    page.evaluate("""() => {
        for (let size = 1 << 22, n = 0; size; n++)
            try { localStorage.setItem(n, "x".repeat(size)) } catch { size >>= 1 }
    }""")
    type_into(page, "note", "Rye")
    expect(page.get_by_text("no room left to remember your note. Write it down.")).to_be_visible()
    assert page.evaluate(WARNS)
    page.evaluate("localStorage.clear()")
    type_into(page, "note", "Kale")
    expect(page.get_by_text("This browser remembers your note.")).to_be_visible()
    assert not page.evaluate(WARNS)


def test_refused_storage_is_owned_up_to(visit, notes):
    page = visit(notes.url)
    page.add_init_script("Object.defineProperty(window, 'localStorage', {get() { throw new DOMException() }})")
    page.reload()
    assert not settle(page).evaluate(WARNS)
    type_into(page, "note", "Rye")
    expect(page.get_by_text("does not let Perish remember your note")).to_be_visible()
    assert page.evaluate(WARNS)
