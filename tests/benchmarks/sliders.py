"""From a slider's step to the redrawn main plot, against its floor: the solve and a bare redraw.

All three are timed in the same page of a headless browser, as medians of 20. Every step is a
design that is not in the cache. The last row is what a first visit downloads.
"""

import tempfile
from pathlib import Path
from statistics import median

from arraydash import problems

from ..browser.driver import Workbench, chromium
from ..servers import serving
from .measure import Row

# A quick example of each page, and the slider to time.
SLIDERS = {
    "shaped-beam": ("shaped-beam", "sidelobe_db"),
    "planar-array": ("planar-array-taylor", "steer_theta_deg"),
    "time-modulated": ("time-modulated-steer", "steer_deg"),
    "grid-filter": ("grid-filter-dish", "period_wl"),
    "mimo-emission": ("mimo-emission-omnidirectional", "frequency_ghz"),
    "reflector": ("reflector-go", "csc_stop_deg"),
    "calibration": ("calibration-undetermined", "max_angle_deg"),
    "sidelobe-scrambling": ("sidelobe-scrambling", "interference_frac"),
}
_AT_MOST = 2
_FIRST_PAGE_MB = 3
_STEPS = 20
_TIME_NEXT_KEY = """() => {
    const times = window.times = {};
    addEventListener("keydown", () => times.start = performance.now(), {capture: true, once: true});
    document.querySelector(".verdict .js-plotly-plot")
        .once("plotly_react", () => times.drawn = performance.now());
}"""
# The same figure, in a plot of the same size that has nothing to do with the page.
_FLOOR = """async () => {
    const plot = document.querySelector(".verdict .js-plotly-plot");
    window.bare ??= document.body.appendChild(document.createElement("div"));
    const figure = JSON.parse(JSON.stringify({data: plot.data, layout: plot.layout}));
    const start = performance.now();
    await Plotly.react(bare, figure.data, figure.layout);
    return [times.drawn - times.start, 1000 * app.result.answer.seconds, performance.now() - start];
}"""
_DOWNLOADED = """() => [...performance.getEntriesByType("navigation"),
    ...performance.getEntriesByType("resource")]
    .reduce((sum, each) => sum + each.transferSize, 0)"""


def rows():
    first_mb = []
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        chromium() as browser,
    ):
        for key, (example, field) in SLIDERS.items():
            app = Workbench(browser, server.url).visit(key)
            first_mb.append(app.page.evaluate(_DOWNLOADED) / 1e6)
            app.example(example)
            steps = [_step(app, field) for _ in range(_STEPS)]
            app.close()
            whole, solve, redraw = map(median, zip(*steps, strict=True))
            ratio = whole / (solve + redraw)
            measured = f"{ratio:.1f}× ({whole:.0f} : {solve:.0f} + {redraw:.0f} ms)"
            name = f"{problems.find(key).title}, key to main plot"
            yield Row(name, measured, f"≤ {_AT_MOST}×", ratio <= _AT_MOST)
    most = max(first_mb)
    yield Row("A first page", f"{most:.1f} MB", f"< {_FIRST_PAGE_MB} MB", most < _FIRST_PAGE_MB)


def _step(app, field):
    app.page.evaluate(_TIME_NEXT_KEY)
    app.control(field).get_by_role("slider").press("ArrowRight")
    app.page.wait_for_timeout(100)  # without asking the page, which would slow it
    return app.settle().page.evaluate(_FLOOR)
