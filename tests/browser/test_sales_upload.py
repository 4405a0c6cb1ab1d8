import pytest

from perish_core.sales.sample import sample_file
from tools.driver import ROOT, answer, download, press, settle


def test_an_upload_is_fitted_planned_and_kept_from_other_visitors(visit):
    page = visit("/sales")
    saved_by_excel = sample_file().decode().replace(",", ";").replace(".", ",").encode("utf-16")
    page.locator("input[type=file]").set_input_files(
        {"name": "till.csv", "mimeType": "text/csv", "buffer": saved_by_excel}
    )
    page.get_by_text("with 6 products").wait_for()
    finding = answer(settle(page))
    assert finding.startswith("10% off lifts sales by about")
    assert visit(page.url).get_by_text("Try a synthetic sample").is_visible()

    press(page, "Perish", role="link")
    press(page, "My sales", role="link")
    assert answer(page) == finding
    press(page, "The whole range", role="tab")
    press(page, "Plan my range")
    assert download(page, "Download as CSV").read_text("utf-8-sig").count("/daily_shelf?v=1&") == 6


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
