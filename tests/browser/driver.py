"""Works the dashboard in a real browser, as a user would."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from arraydash.workbench.ids import in_html
from layouts.arrangement import arrangement

PATIENCE_MS = 90_000
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_FLAGS = ["--disable-background-networking", "--disable-quic", "--enable-unsafe-swiftshader"]
# The page has no globals, so the tests import its modules, and get the instances that it runs.
_REACH_IN = """addEventListener("load", async () => {
    const start = document.querySelector('script[src*="start.js"]');
    if (!start) return;
    const paths = ["controls", "history", "job", "saving", "solving", "uploads", "base/server"];
    const load = async (path) => [path.split("/").pop(), await import(`${root}js/${path}.js`)];
    const root = new URL(".", start.src);
    window.app = Object.fromEntries(await Promise.all(paths.map(load)));
})"""
# Dash's own store knows which callbacks are yet to end. Background ones count as the page's jobs.
_IDLE = """() => {
    if (!window.app?.solving.result.status && !window.app?.solving.result.error) return false;
    const {controls, saving, server, solving, uploads} = app;
    const {stored, completed, ...pending} = store.getState().callbacks;
    const isWaiting = Object.values(pending).flat().some(({callback}) => !callback.background);
    const work = [controls.typing, controls.turns.size, saving.unsaved, server.awaited];
    return ![isWaiting, solving.isBusy(), uploads.reading, ...work].some(Boolean);
}"""
# The search for a remedy goes on behind the user's back, so only `Workbench.remedy` waits for it.
_SETTLED = f"""() => ({_IDLE})() && !(app.solving.starting && app.solving.result.startsItself)
    && ["solve", "sweep", "read"].every((name) => !app.job.jobs[name]?.token)"""
_ADVISED = "() => !app.solving.result.needsAdvice"
_DRAWN = """() => !document.querySelector(".dash-graph--pending:not([hidden] *)")
    && [...document.querySelectorAll(".workbench:not(.empty) .plot.result")]
        .filter((card) => card.offsetParent)
        .every((card) => card.querySelector(".js-plotly-plot")?.data?.length)"""
_PAGE = "dash_component_api.getLayout('page').props.data"
_CELLS = "(rows) => rows.map((row) => [...row.cells].map((cell) => cell.innerText))"
_TRACES = """(plot) => plot._fullData.map((trace) =>
    [trace.name, {x: Array.from(trace.x ?? []), y: Array.from(trace.y ?? [])}])"""

expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def chromium():
    """Launch a browser whose profiles are all temporary."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=_program(playwright), args=_FLAGS)
        yield browser
        browser.close()


@contextmanager
def profile_on_disk(folder):
    """Launch a browser with its profile in this folder.

    Only such a profile keeps the compiled scripts, which halves the time that a page takes to load.
    """
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            folder, executable_path=_program(playwright), args=_FLAGS, **_options()
        )
        yield _prepared(context)
        context.close()


def new_profile(browser, **look):
    """Return a new, temporary profile: the storage and the cache that a user's tabs share."""
    return _prepared(browser.new_context(**_options(**look)))


def _program(playwright):
    """Return ARRAYDASH_BROWSER, a Chromium on the PATH, or else None for Playwright's own."""
    found = filter(None, map(shutil.which, _NAMES))
    path = os.environ.get("ARRAYDASH_BROWSER") or next(found, None)
    if not path and not Path(playwright.chromium.executable_path).exists():
        install = [sys.executable, "-m", "playwright", "install", "chromium"]
        if subprocess.run(install, check=False).returncode:
            raise RuntimeError("Install Chromium, or set ARRAYDASH_BROWSER to its path.")
    return path


def _options(size=(1366, 768), theme="light"):
    return {
        "viewport": {"width": size[0], "height": size[1]},
        "color_scheme": theme,
        "permissions": ["clipboard-read", "clipboard-write"],
    }


def _prepared(context):
    context.add_init_script(_REACH_IN)
    context.set_default_timeout(PATIENCE_MS)
    return context


def _is_for_the_user(request):
    """Whether a request is one that the page does not make by itself, to follow a job."""
    if request.method != "POST" or "cacheKey=" in request.url:
        return False
    return request.url.endswith("/upload") or not re.search("-job|advise", request.post_data[:60])


class Workbench:
    """One user, in one tab. Methods that change the design return once the page has caught up."""

    def __init__(self, browser, url, *, profile=None, **look):
        self.url = url
        self.complaints = []
        self._owns_profile = profile is None
        self.context = profile or new_profile(browser, **look)
        self.page = self.context.new_page()
        self.page.on("console", self._hear_console)
        self.page.on("pageerror", lambda error: self.complaints.append(error.stack or str(error)))
        self.page.on("request", self._hear_request)

    def _hear_console(self, message):
        if message.type == "error":
            self.complaints.append(message.text)

    def _hear_request(self, request):
        if not request.url.startswith((self.url, "data:", "blob:")):
            self.complaints.append(f"outside request: {request.url}")

    def close(self):
        (self.context if self._owns_profile else self.page).close()

    def stop_jobs(self):
        """Cancel the page's jobs, such as a search for a remedy that would slow the next test."""
        self.page.evaluate("Object.values(window.app?.job.jobs ?? {}).forEach((job) => job.drop())")
        self.page.wait_for_function("() => !window.app?.server.awaited")

    def forget(self):
        """Clear what the site has stored, but not the cache of its scripts."""
        asked = {"origin": self.url, "storageTypes": "local_storage,indexeddb"}
        self.context.new_cdp_session(self.page).send("Storage.clearDataForOrigin", asked)
        return self

    def part(self, kind, key=""):
        """A component by its id. A plot's card and its graph are found wherever they are shown."""
        if kind == "plot":  # the live one, if a job is drawing it
            return self.page.locator(f"[data-plot='{key}']").first
        if kind in ("input", "error", "panel", "reuse"):
            self.unfold(key)
        if kind == "graph":
            return self.page.locator(f"[data-plot='{key}']:not(.live-plots *) > .graph")
        return self.page.locator(f"[id='{in_html(kind, key)}']")

    def toast(self):
        """The passing note, while it is shown."""
        return self.page.locator("#toast.show")

    def visit(self, problem, *, wait=True):
        self.page.goto(f"{self.url}/{problem}")
        return self.settle() if wait else self

    def settle(self):
        """Wait for every request and job, and for the plots in view."""
        for _ in range(2):  # an answer can lead to one more request
            self.page.wait_for_function(_SETTLED)
            self.page.wait_for_timeout(30)
        self.page.wait_for_function(_DRAWN)
        return self

    def caught_up(self):
        """Wait for every request, but not for the job that an edit may start."""
        self.page.wait_for_function(_IDLE)
        return self

    def control(self, key):
        """A field's control, with its group unfolded."""
        self.unfold(key)
        return self.part("control", key)

    def unfold(self, key):
        """Open the group that holds a field. A closed group's controls are not in the document."""
        self.page.locator("#groups").wait_for()
        title = self.page.evaluate(f"{_PAGE}.fields.{key}.group")
        group = self.part("group", title)
        if (header := group.locator(".accordion-button.collapsed")).count():
            header.dispatch_event("click")
            expect(group.locator(".accordion-collapse")).to_contain_class("show")
            expect(self.part("control", key)).to_be_attached()

    def set(self, *, wait=True, **values):
        """Type, choose or switch each field. A bare number is in the unit that the page shows."""
        for key, value in values.items():
            self._enter(self.part("input", key), value)
            self.caught_up()
        is_running = self.page.evaluate("app.solving.job.token && !app.solving.result.startsItself")
        return self if is_running or not wait else self.settle()

    def sweep_form(self, values):
        """Fill in the Sweep tab's form, by names such as "x.key" and "x.start"."""
        for name, value in values.items():
            self._enter(self.part("sweep", name), value)
            self.settle()
        return self

    def _enter(self, box, value):
        if box.evaluate("(node) => node.tagName") == "SELECT":
            box.select_option(value)
        elif isinstance(value, bool):
            box.set_checked(value)
        else:
            box.fill(str(value))
            box.blur()

    def drag(self, slider, fraction):
        """Drag a field's slider, or the one in any locator, to a fraction of its track."""
        slider = (self.control(slider) if isinstance(slider, str) else slider).get_by_role("slider")
        slider.scroll_into_view_if_needed()
        thumb = slider.bounding_box()
        track = slider.locator("xpath=ancestor::*[contains(@class, 'slider-root')]").bounding_box()
        y = thumb["y"] + thumb["height"] / 2
        start, end = (
            (thumb["x"] + thumb["width"] / 2, y),
            (track["x"] + fraction * track["width"], y),
        )
        return self._drag(start, end).settle()

    def _drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=5)
        self.page.mouse.up()
        return self

    def knob(self, label):
        """One of the problem's knobs: it has a slider and a textbox."""
        self.unfold(arrangement(self.page.evaluate(f"{_PAGE}.problem")).knobs_after)
        return self.part("knobs").locator(f"[data-label='{label}']")

    def cell(self, key, row, column):
        """A table's cell; rows count from 0."""
        self.control(key)
        return self.part("cell", f"{key}/{row}/{column}")

    def edit_cell(self, key, row, column, value, *, wait=True):
        self._enter(self.cell(key, row, column), value)
        return self.settle() if wait else self.caught_up()

    def units(self, unit):
        """Set a switch to mm, λ, ° or sin θ."""
        self.page.locator(".unit-switch").get_by_text(unit, exact=True).click()
        return self.settle()

    def name(self, name):
        self._enter(self.part("name"), name)
        return self.settle()

    def warnings(self):
        """The text of every warning, folded or not."""
        return self.part("warnings").locator(".message-text").all_text_contents()

    def remedy(self, label):
        """Press the button that a warning or an error offers, and wait for any job."""
        self.page.wait_for_function(_ADVISED)
        offered = self.settle().page.locator(".messages .remedy", has_text=label)
        assert offered.count(), self.page.locator(".messages").text_content()
        offered = offered.locator("visible=true")
        if not offered.count():
            self.part("warnings").locator(".dropdown-toggle").click()
        offered.first.click()
        return self.settle()

    def build(self):
        """The Build tab's cells as text, by their column's title."""
        card = self.tab("Build").part("build")
        cells = card.locator("tr").evaluate_all(_CELLS)
        while (turn := card.locator(".page-item:last-child:not(.disabled) a:visible")).count():
            turn.click()
            cells += self.settle().part("build").locator("tr").evaluate_all(_CELLS)[1:]
        return {title: rest for title, *rest in zip(*cells, strict=True)}

    def upload(self, key, path):
        box = self.control(key).locator("input[type=file]")
        return self._causing_a_request(lambda: box.set_input_files(path))

    def open_files(self, *paths):
        box = self.page.locator(".toolbar input[type=file]")
        return self._causing_a_request(lambda: box.set_input_files(list(paths)))

    def _causing_a_request(self, act, wait=True):
        with self.page.expect_request(_is_for_the_user):
            act()
        return self.settle() if wait else self.caught_up()

    def press(self, name, *, menu=None, wait=True):
        if menu:
            self.page.locator(".toolbar").get_by_role("button", name=menu).first.click()
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.settle() if wait else self

    def example(self, name, *, wait=True):
        self.press("Examples", wait=False)
        self.part("example", name).click()
        return self.settle() if wait else self

    def tab(self, title):
        self.page.get_by_role("tab", name=title, exact=True).click()
        return self.settle()

    def download(self, name):
        """The bytes of an entry of the Export menu: a file's name, or "zip"."""
        self.press("Export", wait=False)
        return self.received(self.part("export", name).click)

    def received(self, act):
        with self.page.expect_download() as download:
            act()
        return Path(download.value.path()).read_bytes()

    def metric(self, key):
        """The number on a metric's card."""
        text = self.page.locator(f"[data-metric={key}] .metric-value").inner_text()
        return float(re.search(r"-?\d+\.?\d*(e[-+]?\d+)?", text.replace("−", "-")).group())

    def value(self, key):
        """What a field's box or select shows."""
        return self.part("input", key).input_value()

    def status(self, channel="solve"):
        return self.part("status", channel)

    def is_stale(self):
        return "stale" in self.part("workbench").get_attribute("class")

    def plot(self, name):
        """A plot, with its tab opened."""
        if not self.part("graph", name).count():
            tabs = self.page.evaluate(f"{_PAGE}.tabOfPlot")
            self.tab(tabs.get(name, "Sweep"))
        return self.part("graph", name).locator(".js-plotly-plot")

    def traces(self, name):
        """The x and y that a plot shows, by the trace's name."""
        return dict(self.plot(name).evaluate(_TRACES))

    def point(self, name, x, y):
        """Where on the screen a plot has this point."""
        self.plot(name).scroll_into_view_if_needed()
        locate = """(plot, [x, y]) => {
            const {xaxis, yaxis} = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.d2p(x), box.y + yaxis._offset + yaxis.d2p(y)];
        }"""
        return self.plot(name).evaluate(locate, [x, y])

    def click_plot(self, name, x, y):
        place = self.point(name, x, y)
        self.page.mouse.move(*place, steps=2)
        self.page.wait_for_timeout(150)  # Plotly takes a click only on a point that it has hovered
        return self._causing_a_request(lambda: self.page.mouse.click(*place))

    def draw_box(self, name, corner, opposite, *, wait=True):
        start, end = self.point(name, *corner), self.point(name, *opposite)
        return self._causing_a_request(lambda: self._drag(start, end), wait)

    def draw_outline(self, name, corners):
        first, *others = (self.point(name, *corner) for corner in corners)

        def draw():
            self.page.mouse.move(*first)
            self.page.mouse.down()
            for place in others:
                self.page.mouse.move(*place, steps=8)
            self.page.mouse.up()

        return self._causing_a_request(draw)

    def drag_handle(self, name, label, to, *, wait=True):
        """Drag the first of a plot's handles with this label to a value on its axis."""
        x, y = self.point(name, to, to)
        handle = self.part("graph", name).locator(f".handle[data-label='{label}']").first
        box = handle.bounding_box()
        start = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        end = (x, start[1]) if "handle-x" in handle.get_attribute("class") else (start[0], y)
        return self._causing_a_request(lambda: self._drag(start, end), wait)

    def serious_faults(self):
        """What axe-core finds that is serious or critical."""
        self.page.wait_for_timeout(300)
        return [
            f"{found['id']}: {[node['html'][:150] for node in found['nodes'][:3]]}"
            for found in Axe().run(self.page).response["violations"]
            if found["impact"] in ("serious", "critical")
        ]
