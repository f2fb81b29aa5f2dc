"""CSV files, the report, and figures for a notebook."""

import re

import numpy as np
import plotly.graph_objects as go
import pytest

from arraydash import InputError, plots
from arraydash.plots.convert import plotted_data
from arraydash.results.csv_file import to_csv
from arraydash.results.report import to_html
from arraydash.shaped_beam import Design, solve

from ..tables import read_csv


def test_numbers_keep_twelve_digits_and_gaps_are_empty():
    data = to_csv({"a": np.array([np.pi, -0.0, np.nan]), "b": [True, None, -1]})
    assert data == b"a,b\n3.14159265359,true\n0,\n,-1\n"


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1"])
def test_text_is_never_a_formula(text):
    assert read_csv(to_csv({text: [text]})) == {f"'{text}": [f"'{text}"]}


def test_text_with_separators_stays_in_its_cell():
    text = 'a,b;"c"\nd'
    assert read_csv(to_csv({"name": [text]})) == {"name": [text]}


def test_the_report_has_the_verdict_and_loads_nothing():
    result = solve(Design(spacing_wl=0.9))
    markup = re.sub(r"<script>.*?</script>", "", to_html(result), flags=re.DOTALL)
    for expected in ("FAIL", "returns there", "0.9 λ", "Orchard", "arraydash 0."):
        assert expected in markup
    assert re.findall(r'(?:src|href)="(?!data:)', markup) == []


def test_figures_are_plotlys_own_and_so_show_in_a_notebook():
    result = solve(Design())
    assert isinstance(result.figure(), go.Figure)
    assert result.figure("amplitudes").data[0].y.tolist() == np.abs(result.excitations).tolist()
    with pytest.raises(InputError, match="Did you mean phases"):
        result.figure("phase")


def test_a_plots_data_is_headed_by_each_traces_own_axes():
    beside = plots.line([3], [4], "Cut", xaxis="x2", yaxis="y2")
    axes = {"xaxis2": plots.axis("Sine"), "yaxis2": plots.axis("Level (dB)")}
    traces = [plots.line([1], [2], "Rim"), beside]
    assert plotted_data(plots.figure(traces, plots.axis("u"), plots.axis("v"), **axes)) == {
        "trace": ["Rim", "Cut"],
        "u": [1, None],
        "v": [2, None],
        "Sine": [None, 3],
        "Level (dB)": [None, 4],
    }
