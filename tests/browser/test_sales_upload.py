import pytest

from perish_core.sales.sample import sample_file
from tests.core.planning.tills import till
from tools.driver import ROOT, Server, answer, box, download, press, settle, type_into


@pytest.mark.slow
def test_an_upload_is_fitted_ordered_and_kept_from_other_visitors(visit):
    page = visit("/sales")
    saved_by_excel = sample_file().decode().replace(",", ";").replace(".", ",").encode("utf-16")
    page.locator("input[type=file]").set_input_files(
        {"name": "till.csv", "mimeType": "text/csv", "buffer": saved_by_excel}
    )
    page.get_by_text("with 6 products").wait_for()
    finding = answer(settle(page))
    assert finding.startswith("In the last 4 weeks")
    assert visit(page.url).get_by_text("Try a synthetic sample").is_visible()

    press(page, "Perish", role="link")
    press(page, "My sales", role="link")
    assert answer(page) == finding
    press(page, "Order sheet", role="tab")
    press(page, "Make the order sheet")
    assert download(page, "Download as CSV").read_text("utf-8-sig").count("/product?v=1&") == 6


def upload(page, **files):
    named = [{"name": name.replace("_", "."), "mimeType": "", "buffer": content} for name, content in files.items()]
    page.locator("input[type=file]").first.set_input_files(named)


def type_in_table(page, place, moves, text):
    """Types into the first row of an editor, so many cells to the right of the product."""
    table = page.locator(f".st-key-{place} [data-testid=stDataFrame]")
    table.click(position={"x": 30, "y": 52})
    for _ in range(moves):
        page.keyboard.press("ArrowRight", delay=100)
    page.keyboard.press("Enter")
    page.locator(".gdg-input").fill(text)
    page.keyboard.press("Enter", delay=200)
    page.locator(".gdg-input").wait_for(state="detached")


def orders(page):
    return [row.rpartition(",http")[0] for row in download(page, "Download as CSV").read_text("utf-8-sig").splitlines()]


@pytest.mark.slow
def test_from_an_export_to_proof_and_a_printed_sheet_and_again_after_a_restart(visit):
    export = till([("Bun", 40), ("Tart", 12)], weeks=12).to_csv(index=False).encode()
    with Server() as server:
        page = visit(f"{server.url}/sales")
        upload(page, till_csv=export)
        press(page, "Would it have worked?", role="tab")
        type_into(page, "range-cost_share", "35")
        type_into(page, "range-shelf_life", "2")
        type_in_table(page, "shop-facts", 4, "6")
        press(page, "Order sheet", role="tab")  # at once, which interrupts the run that the edit began
        press(page, "Would it have worked?", role="tab")
        press(page, "Replay those weeks")
        verdict = answer(page)
        assert "than the rule of thumb" in verdict

        press(page, "Order sheet", role="tab")
        press(page, "Make the order sheet")
        page.evaluate("() => { window.print = () => (window.printed = true); }")
        press(page, "Print")
        page.wait_for_function("window.printed")
        assert "cases of 6" in page.locator("#perish-sheet tbody tr").first.text_content()
        first, shop = orders(page), download(page, "Save the shop file").read_bytes()

        server.restart()
        page = visit(f"{server.url}/sales")
        upload(page, shop_xlsx=shop)
        page.get_by_text("settings are ready").wait_for(timeout=90_000)
        upload(settle(page), till_csv=export)
        press(page, "Make the order sheet")
        assert orders(page) == first
        page.get_by_text("Correct the orders by a count").click()
        type_in_table(settle(page), "shop-counts", 1, "90")
        page.get_by_text("Count allowed for").wait_for(timeout=90_000)
        press(page, "Would it have worked?", role="tab")
        press(page, "Replay those weeks")
        assert answer(page) == verdict


@pytest.mark.slow
def test_after_a_reload_only_the_export_is_asked_for_even_with_a_bad_cell(visit):
    export = till([("Bun", 40), ("Tart", 12)], weeks=6).to_csv(index=False).encode()
    page = visit("/sales")
    upload(page, till_csv=export)
    press(page, "Order sheet", role="tab")
    type_into(page, "range-cost_share", "35")
    type_in_table(page, "shop-facts", 4, "six")
    page.get_by_text("Mend this in the table").wait_for(timeout=90_000)
    assert download(settle(page), "Save the shop file").stat().st_size

    page.reload()
    page.get_by_text("carry on where you stopped").wait_for(timeout=90_000)
    upload(settle(page), till_csv=export)
    press(page, "Order sheet", role="tab")
    assert box(page, "range-cost_share").input_value() == "35"
    assert page.get_by_text("not “six”").is_visible()
    press(page, "Forget")
    assert page.evaluate("localStorage['perish.shop']") is None


@pytest.mark.slow
def test_awkward_files_are_read_and_described(visit):
    page = visit("/sales")
    for name, reply, understood in [
        ("basket-in-one-cell.csv", None, "Plum tart: about 5.2 a day, at $3.50, from 2 Mar 2026 to 19 Mar 2026."),
        ("product-as-group-heading.xlsx", None, "Oat bun: about 46 a day, at $1.80, from 2 Mar 2026 to 21 Mar 2026."),
        ("bundle-size-as-units.csv", "MOVE", "1500: about 66 a week, at $1.0"),
    ]:
        page.locator("input[type=file]").set_input_files(ROOT / "tests" / "core" / "sales" / "files" / name)
        if reply:
            page.get_by_text("None of these").wait_for(timeout=90_000)
            settle(page).get_by_test_id("stRadio").get_by_text(reply).click()
        page.get_by_text(understood).wait_for(timeout=90_000)
        press(settle(page), "Use another file")
