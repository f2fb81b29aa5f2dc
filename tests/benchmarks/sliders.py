"""From a slider's step to the finished redraw, against a callback that computes nothing.

Both are timed in the same page of a headless browser, as medians of 20. Every step is a design
that is not in the cache.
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
    "time-modulated": ("time-modulated-steer", "steer_deg"),
    "grid-filter": ("grid-filter-dish", "period_wl"),
    "mimo-emission": ("mimo-emission-omnidirectional", "frequency_ghz"),
    "reflector": ("reflector-go", "csc_stop_deg"),
    "sidelobe-scrambling": ("sidelobe-scrambling", "interference_frac"),
}
_AT_MOST = {"shaped-beam": 4, "time-modulated": 4}
_STEPS = 20
_EMPTY_ROUND_TRIP = """async () => {
    const start = performance.now();
    await app.server.ask("findJob", {token: "none"});
    return performance.now() - start;
}"""
_TIME_NEXT_KEY = """() => {
    const times = window.times = {};
    addEventListener("keydown", () => times.start = performance.now(), {capture: true, once: true});
    for (const plot of document.querySelectorAll(".plot .js-plotly-plot")) {
        plot.once("plotly_react", () => {
            times.all = performance.now() - times.start;
            if (plot.closest(".verdict")) times.main = times.all;
        });
    }
}"""


def rows():
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        chromium() as browser,
    ):
        for key, (example, field) in SLIDERS.items():
            app = Workbench(browser, server.url).visit(key).example(example)
            empty, main, every = map(
                median, zip(*[_step(app, field) for _ in range(_STEPS)], strict=True)
            )
            app.close()
            measured = (
                f"{main / empty:.1f}× ({main:.0f} : {empty:.0f} ms); all plots in {every:.0f} ms"
            )
            most = _AT_MOST.get(key)
            target = (f"≤ {most}×", main <= most * empty) if most else ()
            yield Row(f"{problems.find(key).title}, main plot", measured, *target)


def _step(app, field):
    empty = app.page.evaluate(_EMPTY_ROUND_TRIP)
    app.page.wait_for_timeout(100)
    app.page.evaluate(_TIME_NEXT_KEY)
    app.control(field).get_by_role("slider").press("ArrowRight")
    app.page.wait_for_timeout(500)
    times = app.settle().page.evaluate("times")
    return empty, times["main"], times["all"]
