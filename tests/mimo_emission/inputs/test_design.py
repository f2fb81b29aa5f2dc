"""Designs, uploads and the box drawn on the map."""

import tracemalloc

import numpy as np
import pytest
from pytest import approx

from arraydash.errors import InputError
from arraydash.mimo_emission import Design, Waveforms, Window, solve
from arraydash.mimo_emission.problem import PROBLEM
from arraydash.workbench.share import to_script

from ..cases import null, small

WIDE = {"sin_theta": 0, "sin_width": 1.8}


@pytest.mark.parametrize(
    ("values", "key", "message"),
    [
        ({"oversampling": 6}, "oversampling", "negative frequencies"),
        ({"time_bandwidth": 501}, "time_bandwidth", "2505 samples"),
        ({"elements": 257}, "elements", "2 to 256"),
        ({"elements": 256, "time_bandwidth": 40}, "time_bandwidth", "takes 213 to cross"),
        ({"beams": []}, "beams", "at least one row"),
        ({"beams": [WIDE | {"sin_theta": 0.2, "beamlets": 9}]}, "beams", "outside visible space"),
        (
            {"elements": 256, "time_bandwidth": 500, "beams": [WIDE | {"beamlets": 500}]},
            "beams",
            "limit for 256 elements of 2500 samples is 78",
        ),
        ({"nulls": [null(1.4, 1.2, 0, 0.1)]}, "nulls", "freq_ratio_max = 1.2 must lie above"),
        ({"nulls": [null(1.2, 1.4, 0.1, 0.1)]}, "nulls", "sin_max = 0.1 must lie above"),
        ({"fractional_bandwidth": 0.05}, "nulls", "leaves the sampled band, 2.625 to 3.375 GHz"),
        ({"time_bandwidth": 500, "nulls": [null(1.1, 1.9, -1, 1)]}, "nulls", "constraints"),
        ({"nulls": [null(0.3, 1.7, -0.1, 0.1)]}, "nulls", "whole spectrum of the beamlet at"),
        ({"dipole_length_wl": 0.5, "beams": [{"sin_theta": 1}]}, "dipole_height_wl", "80 dB down"),
        ({"start_file": {"elements": 2, "phase_deg": [0, 0]}}, "start_file", "has 30 of 250"),
        (
            {"window_file": {"freq": [9, 11], "level": [0, 0], "freq_unit": "ghz"}},
            "window_file",
            "no power",
        ),
    ],
)
def test_bad_designs_are_refused_before_anything_large_is_made(values, key, message):
    tracemalloc.start()
    with pytest.raises(InputError, match=message) as caught:
        Design.from_values(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert caught.value.key == key
    assert peak < 1e6


def test_the_default_null_goes_with_the_default_beams():
    assert Design(beams=[{"sin_theta": 0}]).nulls == ()
    assert Design(nulls=[]).beams == Design().beams
    moved, names = Design().replace(beams=[{"sin_theta": 0}]), {}
    exec(to_script(moved).partition("\nresult = ")[0], names)
    assert names["design"].nulls == moved.nulls == Design().nulls


def test_the_refined_method_ignores_the_papers_keys():
    plain = small(method="refined", evaluations=50)
    start = Waveforms(elements=2, phase_deg=[0, 0])
    other = plain.replace(start_file=start, iterations=0, loading=1, adaptive_scaling=False)
    assert solve(other).metrics == solve(plain).metrics


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"beams": [{"sin_theta": -0.63}]}, "past the limit of ±38.7°"),
        ({"beams": [{"sin_theta": 0, "sin_width": 0.4}]}, "more beamlets"),
        ({"nulls": [null(0.9, 1.2, -0.4, -0.2)]}, "of the wanted spectrum at −17.5°"),
        ({"nulls": [null(1.7, 1.9, -0.4, -0.2)]}, "past the sampled band"),
        ({"beams": [{"sin_theta": 0}, {"sin_theta": 0.02, "level_db": -30}]}, "levels miss"),
    ],
)
def test_doubtful_designs_are_solved_with_a_warning(changes, message):
    assert message in " ".join(solve(small(**changes)).warnings)


def test_a_box_on_the_map_adds_a_null():
    design, box = Design(), PROBLEM.plots["map"].on_box
    *kept, drawn = design.replace(**box(design, (30.02, 95), (2.1004, 2.4296))).nulls
    assert tuple(kept) == design.nulls
    assert drawn.model_dump() == approx(null(0.7, 0.81, 0.5, 1))
    assert box(design, (30, 30.01), (2.1, 2.4)) == {}


@pytest.mark.parametrize(
    "text",
    [
        "element,sample,phase_deg\n1,0,0\n1,1,90\n2,0,-90\n2,1,45\n",
        "2,2,45\n1,1,0\n2,1,-90\n1,2,90\n",
        "sample;element;Phase (rad)\n0;0;0\n1;0;1,57079633\n0;1;-1,57079633\n1;1;0,78539816\n",
        "element,sample,real,imag\n1,0,2,0\n1,1,0,1\n2,0,0,-1\n2,1,3,3\n",
    ],
)
def test_waveforms_are_read_in_any_order_and_form(text):
    read = Waveforms.read(text.encode(), "start.csv")
    assert np.degrees(read.phases) == approx(np.array([[0, 90], [-90, 45]]), abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "freq_ratio,level_db\n0.9,3\n1,3\n1.1,-3.0206\n",
        "1.1,-6.0206\n1,0\n0.9,0\n",
        "Frequency (MHz),magnitude\n1800,4\n2000,4\n2200,2\n",
        "frequency_ghz,power\n1.8,4\n2,4\n2.2,1\n",
    ],
)
def test_a_window_is_read_in_any_unit(text):
    window = Window.read(text.encode(), "window.csv")
    found = window.magnitude(np.array([0.89, 0.9, 0.95, 1.1, 1.11]), 2)
    assert found == approx([0, 1, 1, 0.5, 0], abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        (Waveforms, "1,0,5\n1,1,5\n2,0,5\n", "lacks element 2, sample 1"),
        (Waveforms, "1,0,5\n1,1,5\n1,0,6\n", "line 3: element 1, sample 0 .* twice"),
        (Waveforms, "1,0,5\n1,0.5,5\n", "line 2: sample = 0.5"),
        (Waveforms, "1,0,5\n1,900000000,5\n", "the limit is"),
        (Waveforms, "1,0,5,7\n1,1,5,7\n", "three columns"),
        (Window, "f,level_db\n9,0\n11,0\n", "unit in the header"),
        (Window, "f,level_db\n-0.2,0\n0.2,0\n", "none may be negative"),
        (Window, "f,level_db\n1,0\n1,-3\n", "1 repeats"),
    ],
)
def test_a_bad_file_is_told_why(kind, text, message):
    with pytest.raises(ValueError, match=message):
        kind.read(text.encode(), "bad.csv")


def test_the_spectrum_follows_an_uploaded_window():
    window = Window(freq=[1.0, 1.2], level=[0, 0])
    result = solve(small(beams=[{"sin_theta": 0}], nulls=[], window_file=window, iterations=50))
    spectrum = PROBLEM.plots["spectra"].draw(result)["data"][0]
    power = 10 ** (spectrum["y"] / 10)
    assert power[np.abs(spectrum["x"] / 3 - 1.1) < 0.101].sum() > 0.9 * power.sum()


@pytest.mark.parametrize("method", ["paper", "refined"])
def test_progress_rises_and_feeds_the_live_plots(method):
    design, fractions, drawn = small(method=method, evaluations=50), [], set()

    def listen(step):
        fractions.append(step.fraction)
        drawn.update(
            n for n, plot in PROBLEM.plots.items() if plot.live and plot.live(design, step)
        )

    solve(design, progress=listen)
    assert np.all(np.diff([0, *fractions, 1]) >= -1e-12)
    assert drawn == {"map", "cost", "null-cost"}
