"""Seeded mixes of model, method and hardware, and damaged sets of ports."""

import json
import random
import re
from contextlib import suppress

import numpy as np
import pytest
from pytest import approx

from arraydash import InputError
from arraydash.inputs.archive import zipped
from arraydash.inputs.upload import import_file
from arraydash.planar_array import Coupling, Design, EmbeddedSpheres, PanelExcitations, solve
from arraydash.planar_array.inputs import specify
from arraydash.planar_array.problem import PROBLEM
from arraydash.plots.convert import for_browser
from arraydash.results.csv_file import to_csv

from .. import nec
from ..as_built import hfss
from ..test_fuzz import ROUNDS, assert_is_sound, damaged


def draw(seed):
    rng = random.Random(seed)
    values = {
        "columns": rng.randint(2, 6),
        "rows": rng.choice([1, 3, 4, 5]),
        "lattice": rng.choice(["rectangular", "triangular"]),
        "spacing_x_wl": rng.uniform(0.4, 0.8),
        "spacing_y_wl": rng.uniform(0.5, 0.8),
        "steer_theta_deg": rng.uniform(0, 50),
        "steer_phi_deg": rng.uniform(-180, 180),
        "sidelobe_db": -12,
        "failed_elements": rng.choice([[], [2]]),
        "phase_bits": rng.choice([None, 4]),
        "beams_az_deg": rng.choice([[], [-20, 35]]),
        "phase_sigma_deg": rng.choice([0, 5]),
        "trials": 3,
        "polarisation": rng.choice(["total", "y", "rhcp"]),
        "dipole_length_wl": rng.uniform(0.3, 0.48),
        "dipole_height_wl": rng.choice([0, 0.2]),
        "fractional_bandwidth": rng.choice([0, 0.08]),
    }
    array = specify.antenna(Design(**values))
    if seed % 3:
        values |= {"dipole_length_wl": None, "fractional_bandwidth": 0}
        values["coupling_file"] = Coupling.from_matrices(array.s_matrix())
    if seed % 3 == 2:
        names = [f"P{n}_T1" for n in range(array.elements)]
        files = hfss.export(
            names, array.aperture.places_wl, own=rng.random() < 0.5, along=(0, 1, 0)
        )
        values["embedded_patterns_file"] = EmbeddedSpheres.read(zipped(files), "a.zip")
    values["method"] = ["taper", "pencil", "footprint", "given"][seed % 4]
    values |= {"mainlobe_u": 0.5, "mainlobe_v": 0.5, "transition_uv": 0.4}
    values["footprint"] = [{"u": u, "v": v} for u, v in ((-0.2, -0.1), (0.3, -0.1), (0, 0.2))]
    values["control"], values["optimise"] = rng.choice(["phase", "amplitude-phase"]), seed % 8 != 2
    amplitude, phase_deg = np.random.default_rng(seed).uniform(0, 300, (2, array.elements))
    values["excitations_file"] = PanelExcitations(amplitude=amplitude, phase_deg=phase_deg)
    return Design(**values | (features(rng, values) if seed % 24 >= 12 else {}))


def features(rng, values):
    """Any feed, with searched codes, on a sum beam, a difference beam or a thinned array."""
    method = rng.choice(["taper", "pencil", "thinned", "footprint"])
    more = {"method": method, "strict": True, "search_codes": True, "element_power_dbm": 0}
    more |= {"optimise": method != "footprint", "control": "amplitude-phase"}
    more["subarray_steering"] = rng.choice(["phase", "delay"])
    more["frequency_ghz"] = None if "embedded_patterns_file" in values else 1
    if method != "thinned":
        more |= {"subarray_rows": values["rows"], "element_steering": rng.choice(["delay", "none"])}
    if method in ("taper", "pencil") and not values["beams_az_deg"]:
        more["difference"] = "x"
    if method != "footprint" and rng.random() < 0.5:
        more["envelope"] = [{"angle_deg": 10, "level_dbi": 9}, {"angle_deg": 80, "level_dbi": -3}]
    return more


@pytest.mark.parametrize("seed", range(20 * ROUNDS))
def test_any_mix_solves_draws_and_exports_one_pattern(seed):
    design = draw(seed)
    result = solve(design)
    for figure in PROBLEM.figures(result).values():
        json.dumps(for_browser(figure), allow_nan=False)
    for name in result.tables():
        assert not re.search(rb"\b(nan|inf)\b", to_csv(result.table(name))), name
    # The exported sphere, integrated by the trapezium rule, holds the power that is not reflected.
    lines = result.files()["sphere.ffd"]().decode().splitlines()
    gain = np.sum(np.loadtxt(lines[-91 * 181 :]) ** 2, axis=1).reshape(91, 181)[:, 1:] / 59.9585
    theta = np.radians(np.arange(0, 181, 2))
    radiated = np.trapezoid(gain.mean(axis=1) * np.sin(theta), theta) / 2
    is_realised = "realised_gain_dbi" in result.metrics
    assert radiated == approx(1 - is_realised * result.metrics["reflected_power_frac"], abs=0.005)
    peak = result.measurement.peak.at
    level = result.directivity_dbi(peak.real, peak.imag, specify.polarisation(design))
    assert level.item() == approx(result.metrics["directivity_dbi"], abs=1e-3)


@pytest.mark.parametrize("kind", ["index", "ffd", "table"])
def test_damaged_spheres_are_read_or_refused(kind):
    rng = random.Random(kind)
    files = hfss.export("abcd", [(0, 0, 0), (0.5, 0, 0), (0, 0.5, 0), (0.5, 0.5, 0)], step=30)
    if kind == "table":
        files = {"a.csv": nec.Panel(2, 2, segments=5).embedded_csv(18.0)}
    path = {"index": "eep.txt", "ffd": "e_1.ffd", "table": "a.csv"}[kind]
    for _ in range(25 * ROUNDS):
        with suppress(InputError):
            data = zipped(files | {path: damaged(files[path], rng)})
            assert_is_sound(upload := import_file(EmbeddedSpheres, data, "f.zip", {}).upload)
            values = {"embedded_patterns_file": upload, "columns": 2, "rows": 2}
            assert Design.from_values(values).elements == 4 or upload.doubts()
