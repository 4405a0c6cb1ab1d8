"""What is typed on My sales: never changed without a word, never lost, and never given to another shop."""

import gc
import json
import weakref
from dataclasses import replace
from pathlib import Path

import pytest

from perish_core.planning.events import Event, Occasion, Offer
from perish_core.planning.shop.reading import read_shop_file
from perish_core.planning.shop.writing import shop_workbook
from perish_core.progress import no_progress
from perish_ui.screens.sales.shops import Shops
from perish_ui.screens.sales.typed import Typed
from perish_ui.screens.sales.upload import Upload
from tests.core.planning.test_shop_file import SHOP_2, STORED
from tests.core.planning.tills import MONDAY, day, till
from tests.ui.apps import number_box, words
from tests.ui.screens.test_sales_page import button, first_order, on_tab

UNFINISHED = replace(SHOP_2, unfinished={"Total": {"shelf_life": "long", "price": "1,200"}})
BAKERY, GROCER = (till(each, weeks=4).to_csv(index=False) for each in ([("Bun", 9), ("Tart", 9)], [("Leek", 9)]))


def opened(shops, text):
    upload = Upload("till.csv", text.encode())
    shops.recognise(upload, no_progress)
    return upload


def after_a_reload(shops, upload):
    later = Shops()
    later.restore(json.loads(json.dumps(shops.content(upload.typed))), None)
    return later


def test_what_a_browser_stored_with_version_1_opens_whole():
    shops = Shops()
    shops.restore(json.loads(Path(STORED / "browser_1.json").read_text("utf-8")), None)
    assert [typed.shop() for typed in shops.kept] == [UNFINISHED]


def test_unfinished_work_and_counts_survive_a_reload_and_a_saved_file():
    upload = opened(shops := Shops(), BAKERY)
    upload.typed.own["Bun"] = {"unit_cost": 0.625, "case_size": "six", "standing_order": "mon 20, fri 30"}
    upload.typed.counts = {MONDAY: {"Tart": {"count": 2, "last_day": 5}}, day(-7): {"Tart": {"count": 1}}}
    saved = upload.typed.shop()
    assert read_shop_file(shop_workbook(saved), "shop.xlsx", keep_unfinished=True) == saved
    typed = opened(after_a_reload(shops, upload), BAKERY).typed
    assert typed.shop() == replace(saved, counts={MONDAY: saved.counts[MONDAY]}), "last week's count is spent"
    assert typed.faults == ["Bun: “Case size” must be a number, not “six”."]


def test_each_shop_keeps_its_own_settings_and_open_days():
    bakery = opened(shops := Shops(), BAKERY)
    bakery.choose(open_days=["sat"])
    bakery.typed.fallback["shelf_life"] = 1
    grocer = opened(shops, GROCER)
    assert (len(grocer.history.open_days), grocer.typed.fallback) == (7, {})
    grocer.typed.fallback["shelf_life"] = 5
    later = after_a_reload(shops, grocer)
    again = opened(later, BAKERY)
    assert (again.history.open_days, again.typed.fallback) == (("sat",), {"shelf_life": 1})
    again.pass_over()
    later.recognise(again, no_progress)
    assert (len(again.history.open_days), again.typed.fallback, len(later.kept)) == (7, {}, 2)


def test_a_shop_is_known_again_when_its_till_renames_a_column():
    upload = opened(shops := Shops(), BAKERY)
    upload.choose(units="Units", open_days=["sat"])
    again = opened(shops, BAKERY.replace("Units", "Qty"))
    assert (again.typed, again.history.open_days) == (upload.typed, ("sat",))


def test_another_shops_file_brings_no_open_days_and_can_be_undone():
    upload = opened(shops := Shops(), BAKERY)
    (typed := upload.typed).fallback["shelf_life"] = 9
    shops.open_file(upload, "shop.xlsx", replace(SHOP_2, reading={"open_days": ["sat"]}))
    shops.recognise(upload, no_progress)
    assert (len(upload.history.open_days), upload.typed.region, shops.replaced) == (7, "DE-BW", typed)
    assert typed in shops.kept
    assert "open days are not used" in upload.typed.changes[-1]


def test_a_record_from_another_tab_is_not_written_back_changed():
    bakery = opened(one := Shops(), BAKERY)
    bakery.typed.fallback["shelf_life"] = 1
    other = opened(two := Shops(), BAKERY.replace("Bun", "BUN"))
    two.restore(stored := one.content(bakery.typed), other)
    assert (two.content(other.typed), other.typed.fallback) == (stored, {"shelf_life": 1})


def form(**typed):
    app, run = on_tab("Order sheet", BAKERY, **typed)
    return app, run, app.session_state["upload"].typed


@pytest.mark.parametrize(("text", "message"), [("", "Type the change in sales"), ("lots", "Nothing was added")])
def test_a_change_in_sales_that_is_no_number_adds_nothing(text, message):
    app, run, typed = form()
    run(number_box(app, "event-change").set_value(text))
    assert message in words(run(button(app, "Add").click()))
    assert typed.events == []


def test_a_busy_day_does_not_replace_a_closure_and_a_closure_says_what_it_replaces():
    app, run, typed = form(events=[Event(MONDAY, 0), Event(day(1), 2)])
    assert "closed on Mon 25 May. Remove that first" in words(run(button(app, "Add").click()))
    typed.new_event |= {"kind": "Closed", "end": day(2)}
    assert "takes the place of: Tue 26 May, sales up 100%" in words(run(button(app, "Add").click()))
    assert typed.events == [Event(day(number), 0) for number in range(3)]


@pytest.mark.slow
def test_offers_and_occasions_are_added_and_removed():
    app, run, typed = form(new_event={"kind": "An offer", "products": ["Bun", "Tart"], "end": day(6)})
    run(number_box(app, "event-discount").set_value("25%"))
    assert "Bun; Tart at 25% off" in words(run(button(app, "Add").click()))
    assert typed.offers == [Offer(("Bun", "Tart"), MONDAY, day(6), discount=0.25)]
    run(button(app, "Remove").click())
    typed.new_event |= {"kind": "An occasion", "name": "Fair"}
    run(button(app, "Add").click())
    assert (typed.offers, typed.occasions) == ([], [Occasion("Fair", MONDAY, MONDAY)])


@pytest.mark.slow
def test_a_count_is_not_dropped_when_the_first_day_moves():
    counts = {MONDAY: {"Bun": {"count": 30}}}
    app, run, typed = form(fallback={"unit_cost": 0.5, "shelf_life": 3}, counts=counts)
    run(button(app, "Make the order sheet").click())
    assert "is for Mon 25 May, so it is not used" in words(run(app.selectbox(key="order-first").set_value(day(1))))
    uncounted = first_order(app)
    assert first_order(run(button(app, "Use it for Tue 26 May").click())) < uncounted
    assert list(typed.shop().counts) == [day(1)]


def test_using_another_file_frees_the_sales():
    app, run, _ = form()
    history = weakref.ref(app.session_state["upload"].history)
    run(button(app, "Use another file").click())
    gc.collect()
    assert history() is None


def test_an_empty_form_is_not_remembered():
    assert Shops([Typed(own={"Bun": {"unit_cost": None}})]).content(None) is None
