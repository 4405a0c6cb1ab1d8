"""The dashboard in a host's frame, as on Community Cloud: the host shows the address, and the frame has a prefix."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from tests.browser.relay import FRAME_PREFIX
from tools.driver import box, settle

pytestmark = pytest.mark.slow

HOST_PAGE = """<!doctype html>
<script>
  addEventListener("message", ({data}) => {
    if (data.stCommVersion === 1 && data.type === "SET_QUERY_PARAM") {
      history.replaceState(null, "", location.pathname + data.queryParams);
    }
  });
</script>
<iframe name="app" src="%s" width="1400" height="950"></iframe>"""


@pytest.fixture
def host(relay):
    """The address of a parent page that frames the same path and query of the dashboard."""

    class HostPage(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write((HOST_PAGE % f"{relay.url}{FRAME_PREFIX}{self.path}").encode())

    with ThreadingHTTPServer(("127.0.0.1", 0), HostPage) as running:
        threading.Thread(target=running.serve_forever, args=(0.05,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_address[1]}"
        running.shutdown()


def query(url):
    return parse_qs(urlsplit(url).query)


def test_the_host_gets_the_address_on_arrival_and_a_shared_link_has_no_frame_prefix(browser, host, relay):
    with browser.new_context(viewport={"width": 1440, "height": 1000}) as context:
        page = context.new_page()
        page.goto(f"{host}/markdown_timing?unit_cost=1.5")
        app = settle(page.frame("app"))
        page.wait_for_url("**/*market_size=*")
        assert query(page.url) == query(app.url)
        assert query(page.url)["unit_cost"] == ["1.5"]

        box(app, "box-markdown_timing-unit_cost").fill("2")
        box(app, "box-markdown_timing-unit_cost").press("Enter")
        page.wait_for_url("**/*unit_cost=2*")
        settle(app).get_by_role("button", name="Share").click()
        link = app.get_by_test_id("stCode").inner_text()
        assert (link.partition("?")[0], query(link)) == (f"{relay.url}/markdown_timing", query(page.url))

        page.keyboard.press("Escape")
        settle(app).get_by_role("link", name="My product").last.click()
        page.wait_for_url("**/*daily_sales=*")
        assert query(page.url) == query(settle(app).url)
