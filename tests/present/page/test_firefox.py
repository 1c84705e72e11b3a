"""A recipient's main jobs in Firefox, where it is installed.

Playwright drives only its own build of Firefox. A stock one listens for Marionette: WebDriver commands as JSON, each
after its length and a colon.
"""

import base64
import io
import json
import shutil
import socket
import subprocess
import time

import pytest
from PIL import Image

from tests.present.page.streets import BLUE, READY, answer, check_printout, html_of, long_street, street

PREFERENCES = {
    "marionette.port": 0,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
}
ENTER, ARROW_LEFT = "\ue007", "\ue012"


def eventually(check):
    for _ in range(1200):
        if found := check():
            return found
        time.sleep(0.05)
    pytest.fail("Firefox did not get there in a minute")


class Firefox:
    def __init__(self, stream, folder):
        self.stream, self.folder = stream, folder
        self.receive()
        self.call("NewSession", timeouts={"implicit": 60_000})

    def receive(self):
        length = b"".join(iter(lambda: self.stream.read(1) or pytest.fail("Firefox has gone"), b":"))
        return json.loads(self.stream.read(int(length)))

    def call(self, command, **arguments):
        message = json.dumps([0, 1, f"WebDriver:{command}", arguments]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, reply = self.receive()
        assert error is None
        return reply.get("value") if isinstance(reply, dict) else reply

    def find(self, selector):
        return next(iter(self.call("FindElement", using="css selector", value=selector).values()))

    def open(self, html, width=1200, height=800):
        (self.folder / "page.html").write_text(html, encoding="utf-8")
        self.call("SetWindowRect", width=width, height=height)
        self.call("Navigate", url=(self.folder / "page.html").as_uri())
        self.find(READY)

    def click(self, selector):
        self.call("ElementClick", id=self.find(selector))

    def type(self, selector, text):
        self.call("ElementSendKeys", id=self.find(selector), text=text)

    def text(self, selector):
        return self.call("GetElementText", id=self.find(selector))

    def box(self, selector):
        script = "return document.querySelector(arguments[0]).getBoundingClientRect().toJSON()"
        return self.call("ExecuteScript", script=script, args=[selector])

    def blue_in_map(self):
        shot = Image.open(io.BytesIO(base64.b64decode(self.call("TakeScreenshot", id=self.find("#map")))))
        return BLUE in {colour for _, colour in shot.convert("RGB").getcolors(1 << 24)}

    def saved(self, button, name):
        self.click(button)
        file = self.folder / name
        return eventually(lambda: file.exists() and file.read_bytes())


@pytest.fixture(scope="module")
def firefox(tmp_path_factory):
    program = shutil.which("firefox-esr") or pytest.skip("firefox-esr is not on the PATH")
    folder = tmp_path_factory.mktemp("firefox")
    settings = {**PREFERENCES, "browser.download.dir": str(folder)}
    (folder / "user.js").write_text("".join(f"user_pref({json.dumps(pair)[1:-1]});\n" for pair in settings.items()))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", folder]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port = folder / "MarionetteActivePort"
            address = "127.0.0.1", int(eventually(lambda: port.exists() and port.read_text()))
            with socket.create_connection(address, timeout=120) as connection, connection.makefile("rwb") as stream:
                yield Firefox(stream, folder)
        finally:
            process.terminate()


def test_search_highlight_and_downloads(firefox, tiles):
    firefox.open(html_of(answer(street(node_data={"note": ["=1+1"] * 6}), [1])))
    assert firefox.blue_in_map()
    assert firefox.saved("#picture", "Network-map.png").startswith(b"\x89PNG")
    firefox.type("#filter", "MÍLL  lane" + ENTER)
    firefox.click("#list tbody td")
    assert "In piece 2: 2 nodes" in firefox.text("#card")
    firefox.click("#whole")
    assert not firefox.blue_in_map()
    assert b"node,a,,,2,,,'=1+1,1" in firefox.saved("#csv", "Network-found.csv")
    firefox.click("#copy")
    assert firefox.text("#listed") == "Copied 3 as CSV"


def test_the_slider_in_a_small_window(firefox, tiles):
    firefox.open(html_of(*(answer(street(), rows) for rows in ([], [0], [0, 1, 2], [0, 1, 2, 3, 4]))), 1366, 720)
    frame, second = firefox.box("#scroller"), firefox.box("#list tbody tr:nth-child(2)")
    assert second["bottom"] <= frame["bottom"] <= 720
    firefox.type("#slider", ARROW_LEFT)
    firefox.find(READY)
    assert (firefox.text("#budget"), firefox.text("#listed")) == ("Budget 6", "3 of 3 listed")
    dot, slider = firefox.box("#chart .stop:nth-of-type(2)"), firefox.box("#slider")
    under = {"type": "pointerMove", "x": round(dot["x"] + dot["width"] / 2), "y": round(slider["y"] + 10)}
    moves = [under, *({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))]
    firefox.call("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": moves}])
    assert firefox.text("#budget") == "Budget 1"


@pytest.mark.parametrize(("width", "height", "way"), [(21.0, 29.7, "portrait"), (21.59, 27.94, "landscape")])
def test_printing(width, height, way, firefox, tiles):
    result, names = long_street()
    firefox.open(html_of(result), 1900)
    check_printout(
        base64.b64decode(firefox.call("Print", page={"width": width, "height": height}, orientation=way)), names
    )
