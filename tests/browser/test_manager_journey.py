import re

from tools.driver import answer, download, press, settle, type_into

NAMES = ("=1+1 <b>x</b> $5 & $6", "Crème fraîche 생크림 *2* :smile:")


def shown(page):
    return page.get_by_test_id("stMain").inner_text().replace("\u2060", "")


def pin(page, name):
    page.locator(".st-key-tool-compare button").first.click()
    settle(page).get_by_label("Name this scenario").fill(name)
    press(page, "Pin it")


def test_from_the_home_page_to_advice_a_comparison_and_a_report(visit, browser, tmp_path):
    page = visit("/")
    press(page, "Get advice for my product")
    facts = {
        "name": NAMES[0],
        "price": "2.8",
        "unit_cost": "1.3",
        "daily_sales": "18",
        "shelf_life": "3",
        "case_size": "4",
    }
    for key, text in facts.items():
        type_into(page, f"product-{key}", text)
    page.wait_for_url(re.compile("case_size=4"))  # a busy machine may start the last run late
    advice = answer(settle(page))
    assert re.fullmatch(r"Order (about )?\d+ .+\.", advice)
    assert NAMES[0] in shown(page)
    assert not re.search(r"[α-ω₀-₉]|[1-9]\d*\.\d{4}|unit_cost", shown(page))
    assert answer(visit(page.url)) == advice

    page.locator("summary", has_text="Open this product").click()
    press(settle(page), "Markdown timing: What", role="link")
    assert NAMES[0] in shown(page)
    pin(page, NAMES[0])
    page.keyboard.press("Escape")
    type_into(settle(page), "box-markdown_timing-unit_cost", "1.6")
    pin(page, NAMES[1])
    press(page, "side by side", role="link")

    fresh = visit(page.url)
    assert answer(fresh) == answer(page)
    assert all(part in shown(fresh) for part in (*NAMES, "Inputs that differ", "Cost price", "turns out true"))
    assert fresh.locator(".perish-plot .legendtext").all_text_contents()[:2] == list(NAMES)
    fresh.locator(".st-key-tool-download button").first.click()
    report = download(settle(fresh), "Printable report").rename(tmp_path / "report.html")

    offline, requests = browser.new_context(offline=True).new_page(), []
    offline.on("request", lambda request: requests.append(request.url))
    offline.goto(report.as_uri())
    assert offline.locator(".legendtext").all_text_contents()[:2] == list(NAMES)
    assert all(name in offline.inner_text("body") for name in NAMES)
    assert requests == [report.as_uri()]
    assert answer(visit(offline.locator(".link a").get_attribute("href"))) == answer(page)
