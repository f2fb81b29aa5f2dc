"""Designs that several tests use."""

from functools import cache

import numpy as np

from arraydash.mimo_emission import Design, solve
from arraydash.mimo_emission.problem import PROBLEM
from arraydash.results.csv_file import to_csv
from tests.tables import read_csv


def exported(result, name):
    return read_csv(to_csv(result.table(name)))


def exported_phases(result):
    table, phases = exported(result, "waveforms.csv"), np.zeros(result.phase_deg.shape)
    place = table["element"].astype(int) - 1, table["sample"].astype(int)
    phases[place] = np.radians(table["phase_deg"])
    return phases


def mended(result):
    """Solved again, with the remedy that its first warning proposes."""
    return solve(result.design.replace(**result.notes()[0].remedy.changes))


def null(low, high, left, right):
    return {"freq_ratio_min": low, "freq_ratio_max": high, "sin_min": left, "sin_max": right}


def small(**changes):
    """8 elements of 40 samples: small enough for dense matrices."""
    return Design(
        elements=8,
        time_bandwidth=10,
        oversampling=4,
        beams=[
            {"sin_theta": -0.3, "level_db": 2},
            {"sin_theta": 0.3, "beamlets": 3, "sin_width": 0.5, "edge_taper_db": 2},
        ],
        nulls=[null(1.1, 1.3, 0.2, 0.4), null(0.7, 0.8, -0.7, -0.5)],
        iterations=10,
    ).replace(**changes)


@cache
def case(number, **changes):
    return solve(PROBLEM.example(f"mimo-emission-case{number}").replace(**changes))
