"""What holds for every example of every problem: its files, its plots, and ways to share it."""

import json
import re
from importlib import import_module

import plotly.graph_objects as go
import pytest

from arraydash import load_design, problems
from arraydash.inputs.settings import settings
from arraydash.plots.convert import for_browser, plotted_data
from arraydash.plots.traces import COMPARED
from arraydash.results.cache import look_up
from arraydash.results.csv_file import to_csv
from arraydash.workbench.compare import PIN_COLORS, Pin, overlaid
from arraydash.workbench.share import from_link, to_link, to_script

from . import surface
from .tables import read_csv

EXAMPLES = {name: problem for problem in problems.every() for name in problem.examples}
each_problem = pytest.mark.parametrize("problem", problems.every(), ids=problems.KEYS)


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_runs_and_draws_and_its_design_runs_again(name, cli, tmp_path):
    problem, out = EXAMPLES[name], tmp_path / "out"
    cli("examples", name, "--out", tmp_path)
    cli("run", tmp_path / f"{name}.toml", "--out", out)
    summary = json.loads((out / "summary.json").read_text(), parse_constant=pytest.fail)
    assert (summary["problem"], summary["cached"]) == (problem.key, False)
    assert summary["metrics"].get("meets_spec") is not False or summary["warnings"]
    for table in out.glob("*.csv"):
        assert not re.search(r"\b(nan|inf)\b", table.read_text(), re.IGNORECASE), table.name
        read_csv(table)
    for release in surface.releases().values():
        if released := release["examples"].get(name):
            surface.assert_files_hold(out, released["files"])
            assert set(released["metrics"]) <= set(summary["metrics"])

    design = load_design(out / "design.toml")
    assert design == problem.example(name)
    result = look_up(design.fingerprint()).result
    assert result.metrics == summary["metrics"]
    for plot, figure in problem.figures(result).items():
        go.Figure(figure)  # raises on anything outside Plotly's schema
        json.dumps(for_browser(figure), allow_nan=False)
        assert to_csv(plotted_data(figure)).count(b"\n") > 1, plot
    pin = Pin("pinned", PIN_COLORS[0], design, result)
    drawn = [overlaid(plot, result, [pin]) for plot in problem.plots.values()]
    traces = [trace for figure in drawn if figure for trace in figure["data"]]
    is_compared = any(trace.get("meta") == COMPARED for trace in traces)
    assert any("pinned" in trace.get("name", "") for trace in traces) == is_compared
    for changes in problem.baseline(design) if problem.baseline else ():
        design.replace(**changes)


@pytest.mark.parametrize("name", EXAMPLES)
def test_its_link_and_its_script_hold_the_same_design(name):
    design = EXAMPLES[name].example(name)
    assert from_link(to_link(design)) == design
    names = {}
    exec(to_script(design).partition("\nresult = ")[0], names)
    assert names["design"] == design


@each_problem
def test_every_example_file_is_listed(problem):
    assert {path.stem for path in problem.folder.glob("examples/*.toml")} == set(problem.examples)


@each_problem
def test_every_plot_has_one_place_on_the_page(problem):
    page = import_module(f"layouts.{problems.module_name(problem.key)}").PAGE
    placed = [name for names in page.tabs.values() for name in names]
    assert sorted(placed) == sorted(list(problem.plots)[1:])
    assert settings(problem.design)[page.sweep_key].numeric


@each_problem
def test_every_field_is_explained_and_bounded(problem):
    for key, field in settings(problem.design).items():
        assert field.group, key
        assert field.help.endswith("."), key
        assert field.limits or not field.numeric, key
        assert field.default is None or not field.optional, f"TOML cannot unset {key}"
        if field.slider:
            assert field.limits[0] <= field.slider[0] < field.slider[1] <= field.limits[1], key
