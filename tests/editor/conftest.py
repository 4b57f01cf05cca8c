"""An editor that each test starts for itself, on a free port of 127.0.0.1, in an empty folder."""

import http.client
import json
import re
import threading
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from eso.commands.options import destination
from eso.commands.summary import summary
from eso.editor.server import Server
from eso.editor.worker import Worker
from eso.editor.workspace import Workspace

PATIENCE = 120  # seconds; only a failing test waits that long

# The load goes down two struts at 45°, so the tie carries 400 kN and each strut 565.7 kN.
BEAM = """\
# Beam B1, from drawing S-104.
name = "Beam B1"

[geometry]
thickness = 300
outline = { x = [0, "3.4 m"], y = [0, 1600] }  # measured on site

[concrete]
fc = 30  # cylinder strength

[steel]
fy = 420

[[support]]
at = [300, 0]
plate = 400
fix = "xy"

[[support]]
at = [3100, 0]
plate = 400
fix = "y"

[[load]]  # the column
at = [1700, 1600]
plate = 400
force = [0, -800]

[optimise]
element_size = 100

[truss]
nodes = { A = [300, 100], B = [1700, 1500], C = [3100, 100] }
members = ["A-B", "B-C", "A-C"]
"""


class Editor:
    def __init__(self, case, workers, port=0):
        folder = Path.cwd()  # the workers outlive the test, and so does their working folder
        workspace = Workspace(case, lambda path: folder / destination(path, None))
        self.server = Server(workspace, summary, port, workers)
        self.url, self.port, self.case = self.server.url, self.server.port, case
        self.root = urlsplit(self.url).path
        self._thread = threading.Thread(target=self.server.run)
        self._thread.start()

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read(), response.headers
        finally:
            connection.close()

    def ask(self, question, status=200, **fields):
        fields = {"file": self.case.name if self.case else ""} | fields
        found, body, _ = self.request("POST", f"{self.root}api/{question}", json.dumps(fields))
        assert found == status, body
        return json.loads(body)

    def stop(self):
        self.server.stop()
        self._thread.join()


@pytest.fixture(scope="session")
def workers():
    """Shared, since starting one takes longer than most tests."""
    pair = Worker(), Worker()
    yield pair
    for worker in pair:
        worker.stop()


@pytest.fixture
def start(workers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    started = []

    def editor(case=None, port=0):
        started.append(Editor(case, workers, port))
        return started[-1]

    yield editor
    for each in started:
        each.stop()


@pytest.fixture
def beam(tmp_path):
    path = tmp_path / "beam.toml"
    path.write_text(BEAM, encoding="utf-8")
    return path


class Tab:
    """A page, used as a person would: by what it shows, with the mouse and the keys."""

    def __init__(self, page):
        from playwright.sync_api import expect

        self.page, self.keys, self.mouse = page, page.keyboard, page.mouse
        self.expect = expect
        expect.set_options(timeout=1000 * PATIENCE)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def field(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.field(label).click()
        self.keys.press("Control+A")
        self.keys.type(f"{text}\n")

    def shows(self, selector, text, seconds=PATIENCE):
        self.expect(self.page.locator(selector).first).to_contain_text(text, timeout=1000 * seconds)

    def verdict(self, word, seconds=PATIENCE):
        self.shows("#verdict", word, seconds)

    def pixel(self, point, extent):
        """Where a point is on the screen. `extent` is the length of a member that starts at 0."""
        box = self.page.locator(".canvas .concrete").evaluate(
            """shape => {
                const [own, all] = [shape.getBBox(), shape.ownerSVGElement.getBoundingClientRect()];
                return [all.x + own.x, all.y + own.y + own.height, own.width];
            }"""
        )
        return box[0] + point[0] * box[2] / extent, box[1] - point[1] * box[2] / extent

    def drag(self, start, end, release=True):
        self.mouse.move(*start)
        self.mouse.down()
        self.mouse.move(*end, steps=3)
        if release:
            self.mouse.up()

    def forces(self):
        texts = self.page.locator("text.force").all_text_contents()
        return sorted(float(re.sub("[✕ ]", "", text).replace("−", "-")) for text in texts)


@pytest.fixture
def tab(browser):
    """Opens a tab. Fails on a script error, and on a request to anything but the editor."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(1000 * PATIENCE)
    trouble = []
    context.on("weberror", lambda event: trouble.append(event.error))
    context.on(
        "request", lambda r: urlsplit(r.url).hostname == "127.0.0.1" or trouble.append(r.url)
    )

    def opened(editor):
        page = context.new_page()
        page.goto(editor.url)
        return Tab(page)

    yield opened
    context.close()
    assert trouble == []
