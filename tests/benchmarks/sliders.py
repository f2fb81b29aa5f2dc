"""From a key press to a fresh main plot, on each page's opening design, against its floor.

The floor is the library's solve of the same designs, timed apart while the server is idle, plus
one bare redraw of the same figure. Every step is a design that is not in the cache, and each time
is a median. A design that waits for Run has that pressed at once. The last row is what a first
visit downloads.
"""

import tempfile
import time
from pathlib import Path
from statistics import median

from arraydash import problems

from ..browser.driver import Workbench, chromium
from ..servers import serving
from .measure import Row

# The slider to time on each page. A page that is not listed has its first slider timed.
SLIDERS = {
    "shaped-beam": "sidelobe_db",
    "planar-array": "steer_theta_deg",
    "time-modulated": "steer_deg",
    "grid-filter": "stop_angle_deg",
    "mimo-emission": "null_depth_db",
    "reflector": "csc_stop_deg",
    "calibration": "source_ohm",
    "sidelobe-scrambling": "interference_frac",
}
_AT_MOST = 2
_FIRST_PAGE_MB = 3
_STEPS, _STEPS_OF_A_JOB = 15, 3
# The plot is fresh once it is drawn for a result that is solved, and not as a job's live plot.
_TIME_NEXT_KEY = """() => {
    const times = window.times = {};
    addEventListener("keydown", () => times.start = performance.now(), {capture: true, once: true});
    const plot = document.querySelector("#main-graph .js-plotly-plot");
    const result = () => dash_component_api.getLayout("result").props.data;
    const before = result().fingerprint;
    times.done = new Promise((resolve, reject) => {
        setTimeout(reject, 60_000, "The key press gave no new result.");
        plot.on("plotly_react", function look() {
            const {fingerprint, solved, startsItself} = result();
            if (fingerprint === before) return;
            if (!solved && !startsItself && !times.hasRun) {
                times.hasRun = true;
                document.getElementById('{"run":"solve"}').click();
            }
            if (!solved) return;
            plot.removeListener("plotly_react", look);
            resolve(performance.now() - times.start);
        });
    });
}"""
# The same figure, in a plot of the same size that has nothing to do with the page.
_BARE_REDRAW = """async () => {
    const plot = document.querySelector("#main-graph .js-plotly-plot");
    window.bare ??= document.body.appendChild(document.createElement("div"));
    const size = {width: plot.clientWidth, height: plot.clientHeight, autosize: false};
    const figure = JSON.parse(JSON.stringify({data: plot.data, layout: {...plot.layout, ...size}}));
    const start = performance.now();
    await Plotly.react(bare, figure.data, figure.layout);
    return performance.now() - start;
}"""
_DOWNLOADED = """() => [...performance.getEntriesByType("navigation"),
    ...performance.getEntriesByType("resource")]
    .reduce((sum, each) => sum + each.transferSize, 0)"""


def rows(keys=problems.KEYS):
    first_mb = []
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        chromium() as browser,
    ):
        for problem in map(problems.find, keys):
            app = Workbench(browser, server.url).visit(problem.key)
            first_mb.append(app.page.evaluate(_DOWNLOADED) / 1e6)
            field = SLIDERS.get(problem.key)
            slider = (app.control(field) if field else app.page).get_by_role("slider").first
            count = _STEPS_OF_A_JOB if problem.example().is_slow() else _STEPS
            steps = [_step(app, problem, slider) for _ in range(count)]
            app.close()
            whole, solve, redraw = map(median, zip(*steps, strict=True))
            ratio = whole / (solve + redraw)
            measured = f"{ratio:.1f}× ({whole:.0f} : {solve:.0f} + {redraw:.0f} ms)"
            name = f"{problem.title}, key to main plot"
            yield Row(name, measured, f"≤ {_AT_MOST}×", ratio <= _AT_MOST)
    most = max(first_mb)
    yield Row("A first page", f"{most:.1f} MB", f"< {_FIRST_PAGE_MB} MB", most < _FIRST_PAGE_MB)


def _step(app, problem, slider):
    """The times in ms of the whole step, of the library's solve, and of a bare redraw."""
    app.page.evaluate(_TIME_NEXT_KEY)
    slider.press("ArrowRight")
    whole = app.page.evaluate("times.done")
    app.settle().page.wait_for_function("() => !app.solving.result.needsAdvice")
    values = app.page.evaluate("app.history.state.values")
    design = problem.design.from_values(values, typed=True)
    start = time.perf_counter()
    problem.solve(design)
    return whole, 1000 * (time.perf_counter() - start), app.page.evaluate(_BARE_REDRAW)
