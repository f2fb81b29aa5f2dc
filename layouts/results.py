"""The places for a result: cards, plots and tabs. The callbacks fill them."""

from collections.abc import Sequence

from arraydash.results.problem import Problem
from arraydash.workbench.ids import in_html
from arraydash.workbench.markup import button, select, tag, text_box
from arraydash.workbench.messages import Markup

from .arrangement import CONVERGENCE, Arrangement

_WHEN_EMPTY = {CONVERGENCE: "This design needs no search."}


def verdict(problem: Problem) -> Markup:
    """What must fit the first screen: the metric cards, one line of messages and the main plot."""
    messages = tag(
        "div.messages",
        tag("div.note.note-error", id=in_html("problem"), role="alert"),
        tag("div.warnings.result", id=in_html("warnings")),
    )
    live = tag("div.live-plots", id=in_html("live"))
    return tag(
        "section.verdict",
        tag("div.metric-cards.result", id=in_html("cards")),
        messages,
        tag("div.stage", _plot(problem, next(iter(problem.plots))), live),
        aria_label="Result",
    )


def details(problem: Problem, page: Arrangement) -> Markup:
    empty = _WHEN_EMPTY | dict(page.when_empty)
    panes = {
        "Build": tag("div.panel.build.result", id=in_html("build")),
        "Comparison": tag("div.panel.comparison.result", id=in_html("comparison")),
        **{
            title: _plots(problem, names, empty.get(title, "This design has none of these plots."))
            for title, names in page.plot_tabs(problem.plots).items()
        },
        "Tables": _tables(),
        "Sweep": _sweep(problem),
        # Filled when its tab is first opened, since MathJax is 2 MB.
        "Theory": tag("div.panel.theory", tag("div", data_slot=in_html("theory"))),
    }
    tabs = [button(t, "tab", t, "nav-link", role="tab", id=in_html("tab", t)) for t in panes]
    contents = [
        tag("div.tab-pane", pane, role="tabpanel", aria_label=title)
        for title, pane in panes.items()
    ]
    return tag(
        "section.details",
        tag("div.nav.nav-tabs", *tabs, role="tablist"),
        tag("div.tab-content", *contents),
        aria_label="Details",
    )


def progress(channel: str, run: str = "") -> Markup:
    """Run and Cancel, with what the job is doing."""
    state = tag(
        "div.job-state",
        tag("div.job-status", id=in_html("status", channel), role="status"),
        tag("div.job-bar", tag("div.job-bar-fill", id=in_html("bar", channel))),
        tag("div.job-status", id=in_html("time", channel)),
    )
    start = button(run, "run", channel, "btn.btn-primary.btn-sm", id=in_html("run", channel))
    stop = button("Stop and keep the best", "stop", id=in_html("stop", channel), hidden=True)
    return tag(
        "div.job",
        tag("div.note.note-warning", id=in_html("late", channel), role="alert"),
        start if run else None,
        state,
        button("Cancel", "cancel", channel, id=in_html("cancel", channel), disabled=True),
        stop,
    )


def _plots(problem: Problem, names: Sequence[str], when_empty: str) -> Markup:
    return tag("div.plots", *(_plot(problem, name) for name in names), data_empty=when_empty)


def _plot(problem: Problem, name: str) -> Markup:
    plot = problem.plots[name]
    hint = plot.hint or ("Drag the mask's edges and levels" if plot.handles else "")
    return _plot_card(name, plot.title, hint, "plotData", "plot.result")


def _plot_card(name: str, title: str, hint: str, export: str, look: str) -> Markup:
    csv = button("CSV", export, name, "btn.btn-link.btn-sm", aria_label=f"{title}: download as CSV")
    return tag(
        f"div.panel.{look}",
        tag("div.panel-head", tag("h2", title), tag("span.hint", hint), csv),
        tag("div.graph", tag("div"), tag("div.handles"), id=in_html("graph", name)),
        id=in_html("plot", name),
        data_plot=name,
    )


def _tables() -> Markup:
    head = tag(
        "div.panel-head",
        tag("h2", "Exported tables"),
        tag("span.hint", id=in_html("table-note")),
        tag("div", select({}, id=in_html("table"), aria_label="Table")),
    )
    metrics = [tag("div.panel-head", tag("h2", "All metrics")), tag("div", id=in_html("metrics"))]
    return tag(
        "div.tables.result",
        tag("div.panel", *metrics),
        tag("div.panel", head, tag("div", id=in_html("table-grid"))),
    )


def _sweep(problem: Problem) -> Markup:
    metrics = {key: metric.title for key, metric in problem.result.METRICS.items()}
    form = [
        _sweep_axis("x", "Vary"),
        _sweep_axis("y", "And also"),
        _labelled("Plot", "metric", select(metrics, id=in_html("sweep", "metric"))),
        progress("sweep", "Run sweep"),
    ]
    hint = "Click a point to load that design"
    return tag(
        "div.sweep",
        tag("div.panel.sweep-form", *form),
        _plot_card("parameter-sweep", "Sweep", hint, "sweepData", "plot"),
        tag("div.sweep-failures", id=in_html("sweep-failures")),
    )


def _sweep_axis(axis: str, label: str) -> Markup:
    cells = [_labelled(label, f"{axis}.key", select({}, id=in_html("sweep", f"{axis}.key")))]
    for name, title in {"start": "From", "stop": "To", "count": "Points"}.items():
        key = f"{axis}.{name}"
        cells.append(_labelled(title, key, text_box(id=in_html("sweep", key))))
    return tag("div.sweep-axis", *cells)


def _labelled(label: str, key: str, control: Markup) -> Markup:
    return tag("div", tag("label", label, for_=in_html("sweep", key)), control)
