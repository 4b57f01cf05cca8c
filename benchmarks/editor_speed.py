"""How soon the editor follows a drag, in Chromium, on a truss of 41 members.

    python benchmarks/editor_speed.py

The times are from the pointer's event to the change of the page. Half of the drags end in a truss
that fails. The baseline is what the editor replaces: `eso check` on the edited file.
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from eso.case.write import toml_text

PANELS, PANEL, DEPTH, INSET = 11, 1000, 1400, 150
DRAGS, STEPS = 10, 6
TARGETS = {"forces": 50, "checks": 500}  # ms

WATCH = """() => {
    window.times = { forces: [], checks: [] };
    const text = (selector) => document.querySelector(selector)?.textContent;
    let moved = null, released = null, forces = "";
    const force = () => text('text[data-pick="member:B2-B3"]').replace("✕ ", "");
    addEventListener("pointermove", (event) => {
        if (event.buttons) [moved, forces] = [event.timeStamp, force()];
    }, true);
    addEventListener("pointerup", (event) => { released = event.timeStamp; }, true);
    new MutationObserver(() => {
        if (moved && force() !== forces) {
            times.forces.push(performance.now() - moved);
            moved = null;
        }
        if (released && /Pass|Fail/.test(text("#verdict"))) {
            times.checks.push(performance.now() - released);
            released = null;
        }
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
}"""


def girder() -> dict:
    """A girder with two loads and its own weight, whose struts fall towards the supports."""
    xs = [300 + PANEL * i for i in range(PANELS + 1)]
    nodes = {f"B{i}": [x, INSET] for i, x in enumerate(xs)}
    nodes |= {f"T{i}": [xs[i], DEPTH - INSET] for i in range(1, PANELS)}
    members = [f"B{i}-B{i + 1}" for i in range(PANELS)]
    members += [f"T{i}-T{i + 1}" for i in range(1, PANELS - 1)]
    members += [f"B{i}-T{i}" for i in range(1, PANELS)]
    members += [f"B{i}-T{i + 1}" if 2 * i < PANELS else f"T{i}-B{i + 1}" for i in range(PANELS)]
    loads = [
        {"at": [xs[i], DEPTH], "plate": 400, "force": [0, -120], "case": case}
        for i in (5, 6)
        for case in ("dead", "live")
    ]
    return {
        "combinations": "code",
        "geometry": {"thickness": 500, "outline": {"x": [0, xs[-1] + 300], "y": [0, DEPTH]}},
        "concrete": {"fc": 35, "unit_weight": 24},
        "steel": {"fy": 420},
        "support": [
            {"at": [xs[0], 0], "plate": 400, "fix": "xy"},
            {"at": [xs[-1], 0], "plate": 400, "fix": "y"},
        ],
        "load": loads,
        "truss": {"nodes": nodes, "members": members},
    }


def drag_times(url: str) -> tuple[dict[str, list[float]], list[str]]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.goto(url)
        page.wait_for_selector(".verdict:is(.pass, .fail)")
        page.evaluate(WATCH)
        verdicts = []
        for drag in range(DRAGS):
            page.wait_for_timeout(1500)
            box = page.locator('[data-pick="node:T2"] .pin').bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            page.mouse.move(x, y)
            page.mouse.down()
            for step in range(1, STEPS + 1):
                page.mouse.move(x, y + (-12 if drag % 2 else 12) * step)
                page.wait_for_timeout(150)
            page.mouse.up()
            page.wait_for_selector(".verdict:is(.pass, .fail)")
            verdicts.append(page.inner_text("#verdict")[2:])
        return page.evaluate("times"), verdicts


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "girder.toml").write_text(toml_text(girder()), encoding="utf-8")
        eso = [sys.executable, "-m", "eso"]
        edit = [*eso, "edit", "girder.toml", "--port", "0", "--no-browser"]
        with subprocess.Popen(edit, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                times, verdicts = drag_times(server.stdout.readline().strip())
            finally:
                server.terminate()
        start = time.perf_counter()
        subprocess.run(
            [*eso, "check", "girder.toml", "--no-figures"], cwd=folder, capture_output=True
        )
        baseline = 1000 * (time.perf_counter() - start)
    members = len(girder()["truss"]["members"])
    print(f"{members} members; {verdicts.count('Fail')} of {DRAGS} drags end in a failure")
    print(f"eso check --no-figures: {baseline:.0f} ms")
    for name, each in times.items():
        median = statistics.median(each)
        print(
            f"{name}: median {median:.0f} ms, worst {max(each):.0f} ms of {len(each)} "
            f"(target {TARGETS[name]} ms); {baseline / median:.0f} times as fast"
        )


if __name__ == "__main__":
    main()
