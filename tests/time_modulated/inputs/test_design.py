"""Sequence files, measured patterns, and what is refused."""

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.results.csv_file import to_csv
from arraydash.time_modulated import Design, HarmonicPatterns, Pulse, SequenceFile, solve
from arraydash.time_modulated.problem import PROBLEM

PAPER = np.array([[1, 0, 0.8], [2, 0.33, 0.8], [3, 0.66, 0.8]])
SLOTS = np.array([[1, 0, 0.5], [2, 0.25, 0.25], [2, 0.75, 0.25], [3, 0.75, 0.5]])
FILES = {
    "fractions": ("element,start_frac,duty_frac\n1,0,.8\n2,.33,.8\n3,.66,.8", PAPER),
    "no header": ("1 0 .8\n2 .33 .8\n3 .66 .8", PAPER),
    "no numbers": ("duty,start\n.8,0\n.8,.33\n.8,.66", PAPER),
    "per cent": ("Element;Start (%);Duty (%)\n1;0;80\n2;33;80\n3;66;80", PAPER),
    "per cent cells": ("element,start,duty\n1,0%,80%\n2,33%,80%\n3,66%,80%", PAPER),
    "bare per cent": ("element,start,duty\n1,0,80\n2,33,80\n3,66,80", PAPER),
    "times": ("element,start [µs],width_ms\n1,0,.04\n2,16.5,.04\n3,33,.04", PAPER),
    "ends": ("element,start_us,stop_us\n1,0,40\n2,16.5,6.5\n3,33,73", PAPER),
    "on and off": ("element,t_on_us,t_off_us\n1,0,40\n2,16.5,6.5\n3,33,23", PAPER),
    "stated": ("# Switching 1 MHz\nelement,start_ns,duty_ns\n1,0,800\n2,330,800\n3,660,800", PAPER),
    "period": ("n,start_ms,width_ms,period_ms\n1,0,8,10\n2,3.3,8,10\n3,6.6,8,10", PAPER),
    "rate": ("element,on_us,off_us,frequency_khz\n1,0,8,100\n2,3.3,1.3,100\n3,6.6,4.6,100", PAPER),
    "lettered matrix": ("a,b,c,d\n1,1,0,0\n0,1,0,1\n1,0,0,1", SLOTS),
    "shuffled matrix": ("s2,s1,element,s4,s3\n1,1,1,0,0\n1,0,2,1,0\n0,1,3,1,0", SLOTS),
    "always on": ("1,0,1\n2,0,1\n3,0,1", np.array([[1, 0, 1], [2, 0, 1], [3, 0, 1]])),
    "matrix": ("1,1,0,0\n0,1,0,1\n1,0,0,1", SLOTS),
    "numbered matrix": ("element,1,2,3,4\n1,1,1,0,0\n2,0,1,0,1\n3,1,0,0,1", SLOTS),
    "labelled matrix": (",t0,t1,t2,t3\nE1,1,1,0,0\nE2,0,1,0,1\nE3,1,0,0,1", SLOTS),
    "slots down": ("slot,e1,e2,e3\n0,1,0,1\n1,1,1,0\n2,0,0,0\n3,0,1,1", SLOTS),
    "slots down, bare": ("ant1,ant2,ant3\n1,0,1\n1,1,0\n0,0,0\n0,1,1", SLOTS),
    "slots down, numbered": ("slot,1,2,3\n1,1,0,1\n2,1,1,0\n3,0,0,0\n4,0,1,1", SLOTS),
}


@pytest.mark.parametrize(("text", "expected"), FILES.values(), ids=FILES)
def test_forms_of_a_sequence(text, expected):
    design = Design(sequence_file=SequenceFile.read(text.encode(), "s.csv"), switching_khz=20)
    assert np.c_[*solve(design).table("sequence.csv").values()] == approx(expected)
    loaded = Pulse.read(text.encode(), "s.csv", design.values())
    assert np.array([list(row.values()) for row in loaded["rows"]]) == approx(expected)
    assert loaded["elements"] == 3


def test_a_bare_matrix_can_be_turned_round():
    data = b"1,0,1\n1,1,0\n0,0,0\n0,1,1"
    assert SequenceFile.read(data, "m").doubts()
    turned = SequenceFile.offer(data, "m", {"layout": "columns"})[0]
    assert np.c_[*turned.pulses(1)] == approx(SLOTS)
    assert not turned.doubts()
    assert Pulse.read(data, "m", {"elements": 3})["elements"] == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("element,start,duty\n0,0,.5\n1,0,.5", r"line 2 \(row 1\): there is no element 0"),
        ("element,start,duty\n1,0,.5\n2.5,0,.5", "line 3.*no element 2.5"),
        ("element,start,width\n1,0,40\n2,5,60", "line 3: 60 is more than a period"),
        ("element,start,duty\n1,0,.8\n2,.3,8\n3,.6,.8", "line 3: 8 is more than a period"),
        ("element,start,width_ms\n1,0,.08\n2,.033,.08", "line 3: 0.033 could be a time"),
        ("element,start,duty\n1,0,.5\n2,,.5", "line 3: start needs a number"),
        ("element,s1,s2\n1,1,0\n3,0,1", "line 3: the elements must be numbered"),
        ("t_us,e1,e2\n0,1,0\n10,0,1\n50,1,1", "line 4: slots must be equal"),
        ("element,on_time,off_time\n1,.5,.5\n2,.2,.8", "needs a column start"),
        ("1,1,0,0\n0,1,2,1\n1,0,0,1", "line 2: every time slot needs a 0 or a 1"),
    ],
)
def test_faulty_files_name_the_line(text, message):
    with pytest.raises(InputError, match=message):
        SequenceFile.read(text.encode(), "s.csv")


def table(*rows):
    return {"pulses": [dict(zip(Pulse.model_fields, row, strict=True)) for row in rows]}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (table((2, 0, 0.5), (1, 0.1, 0.5), (1, 0.5, 0.2)), "row 2 overlaps row 3: element 1"),
        (table((1, 0.1, 0.2), (2, 0, 0.5), (1, 0.8, 0.4)), "row 3 overlaps row 1"),
        (table((1, 0, 0.5), (1, 0, 0.5)), "row 1 overlaps row 2"),
        (table((1, 0, 0.5), (4, 0, 0.5)), "row 2: there is no element 4"),
        (table((1, 0, 1.5)), "row 1, duty_frac"),
        ({"pulses": [{"element": 1, "start_frac": 0}]}, "row 1, duty_frac needs a value"),
        (table((1, 0, 0)), "no element is ever on"),
        ({"phase_errors_deg": [0, 1]}, "2 entries for 3 elements: element 3 has none"),
        ({"fibre_errors_mm": [0, 1, 2, 3]}, "entry 4 has no element"),
        ({"region_elements": [2, 2]}, "two different elements"),
        ({"mode": "steer", "target_harmonic": 0}, "does not change the carrier"),
        ({"mode": "suppress", "elements": 65}, "64 at most"),
        ({"clock_mhz": 0.01}, "gives 1 ticks"),
    ],
)
def test_refusals(values, message):
    with pytest.raises(InputError, match=message):
        Design.from_values(values)


def test_a_synthesis_ignores_the_table():
    assert solve(Design(mode="steer", elements=2, max_duty_frac=0.5)).timing.elements == 2


def test_measured_patterns_in_either_form_lie_on_the_computed_ones():
    design = Design(harmonics=(-1, 2), phase_errors_deg=(0, 20, 0))
    exported = solve(design).table("patterns.csv")
    levels = exported["power_db"].reshape(3, -1) - 37
    theta = np.unique(exported["theta_deg"])
    forms = [
        exported,
        {"Angle (deg)": theta, "f0": levels[0], "f0-fM": levels[1], "f0+2fM (dBm)": levels[2]},
        {"theta": theta, "h-1": levels[1], "harmonic 2": levels[2]},
    ]
    for columns in forms:
        measured = HarmonicPatterns.read(to_csv(columns), "m.csv")
        assert measured.orders[0] == -1
        result = solve(design.replace(measured_patterns_file=measured, harmonics=(1,)))
        assert result.metrics["measured_rms_db"] == approx(0, abs=1e-3)
    wrong = design.replace(measured_patterns_file=measured, phase_errors_deg=())
    assert solve(wrong).metrics["measured_rms_db"] > 0.5


def test_a_sequence_carried_into_the_table_radiates_the_same():
    result = solve(PROBLEM.example("time-modulated-steer"))
    edited = solve(result.design.replace(**PROBLEM.actions[0].apply(result)))
    assert edited.design.mode == "analyse"
    assert edited.beams.level_db == approx(result.beams.level_db)
