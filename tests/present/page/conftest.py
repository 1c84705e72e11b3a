"""One headless Chromium that can reach no other machine, and a tile server of our own."""

import io
import os
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image

from tests.present.page.streets import READY

CLOSED = [
    "--disable-background-networking",
    "--disable-gpu",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@pytest.fixture(scope="module")
def page():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=found, args=CLOSED).new_page()
        tab.on("console", lambda message: tab.problems.append(message.text))
        tab.on("pageerror", lambda error: tab.problems.append(error.message))
        tab.on("request", lambda request: request.url == tab.own or tab.problems.append(request.url))
        yield tab


@pytest.fixture
def visit(page, tmp_path, tiles):
    """Open some HTML. The test fails on any error or request that it leaves in `page.problems`."""
    file = tmp_path / "page.html"
    page.problems, page.own = [], file.as_uri()
    page.set_viewport_size({"width": 1200, "height": 760})
    page.emulate_media(color_scheme="light", forced_colors="none")
    page.mouse.move(0, 0)

    def opened(html, ready=READY):
        file.write_text(html, encoding="utf-8")
        page.goto(file.as_uri())
        page.wait_for_selector(ready)
        return page

    yield opened
    assert page.problems == []


@pytest.fixture
def tiles(monkeypatch):
    """A tile server of our own. Its `asked` lists the paths. With `refusal`, an error comes with a picture."""
    picture = io.BytesIO()
    Image.new("RGB", (256, 256), "grey").save(picture, "PNG")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(server.status)
            self.end_headers()
            self.wfile.write(picture.getvalue() * (server.status == 200 or server.refusal))

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.status, server.url = [], 200, f"http://127.0.0.1:{server.server_port}"
        server.refusal = False
        monkeypatch.setenv("PLANAR_BENCH_TILES", server.url + "/{z}/{x}/{y}.png")
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()
