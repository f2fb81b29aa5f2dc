"""Retakes the manual's pictures of the pages: ``python -m tests.browser.pictures [NAME]...``.

A name is a problem's key, or ``dashboard`` for the annotated picture. With none, all are taken.
The tutorial's pictures come from its own test, test_tutorial.py.
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

from arraydash import problems

from ..servers import ROOT, serving
from .driver import Workbench, chromium

FOLDER = ROOT / "docs" / "pictures"
_EXAMPLES = {"shaped-beam": "shaped-beam-radar"}
"""The example that a picture shows, if it is not the one on which the page opens."""
_NUMBERED = (".sidebar", ".toolbar", ".metric", ".messages", ".plot.result", "[role=tablist]")
"""The parts of the page, in the order of the list in docs/dashboard.md."""
_ADD_NUMBERS = """(selectors) => selectors.forEach((selector, index) => {
    const box = document.querySelector(selector).getBoundingClientRect();
    const badge = document.createElement("div");
    badge.textContent = index + 1;
    badge.style.cssText = `position: fixed; z-index: 9999; width: 26px; border-radius: 50%;
        left: ${Math.max(box.left - 15, 1)}px; top: ${box.top - 11}px; background: #c2185b;
        color: white; font: bold 15px/26px sans-serif; text-align: center`;
    document.body.append(badge);
})"""


def save(app, path):
    """Save the visible page as a PNG of 256 colours, which is under half of the full size."""
    app.page.mouse.move(0, 0)
    app.page.evaluate("document.activeElement.blur()")
    app.toast().wait_for(state="hidden")
    picture = Image.open(io.BytesIO(app.page.screenshot(animations="disabled"))).convert("RGB")
    picture.quantize().save(path, optimize=True)


def _show_example(app, key):
    app.visit(key)
    if key in _EXAMPLES:
        app.example(_EXAMPLES[key])
    if app.is_stale():
        app.press("Run")


def _show_annotated(app):
    """Show a design that misses its specification, so that the picture has a remedy in it."""
    app.page.set_viewport_size({"width": 1366, "height": 900})
    app.visit("shaped-beam").example("shaped-beam-coupled")
    app.page.locator(".messages .remedy").first.wait_for()
    app.settle().page.evaluate(_ADD_NUMBERS, _NUMBERED)


def main(names):
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        chromium() as browser,
    ):
        for name in names or [*problems.KEYS, "dashboard"]:
            app = Workbench(browser, server.url)
            if name == "dashboard":
                _show_annotated(app)
            else:
                _show_example(app, name)
            save(app, FOLDER / f"{name}.png")
            app.close()


if __name__ == "__main__":
    main(sys.argv[1:])
