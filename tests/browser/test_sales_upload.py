from perish_core.sales.sample import sample_file
from tools.driver import answer, download, press, settle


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
