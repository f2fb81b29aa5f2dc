"""Realistic planar arrays drawn at random, and judged again from excitations.csv."""

import numpy as np

from arraydash.planar_array import Design, solve

from ..drawing import Outcome
from . import recompute

COUNT = 45


def _array(rng):
    columns, rows = rng.integers(10, 19, 2).tolist()
    across, down = rng.uniform(0.45, 0.58, 2)
    return {
        "columns": columns,
        "rows": rows,
        "spacing_x_wl": across,
        "spacing_y_wl": down,
        "lattice": str(rng.choice(["rectangular", "triangular"])),
        "outline": str(rng.choice(["rectangle", "ellipse"])),
        "element_cos_power": rng.uniform(0.5, 2),
        "failed_elements": rng.integers(1, 70, rng.choice([0, 0, 3])).tolist(),
        "phase_bits": [None, None, None, 7][rng.integers(4)],
    }


def _footprint(rng, width):
    count = rng.integers(3, 8)
    turns = (np.arange(count) + rng.uniform(-0.2, 0.2, count)) / count + rng.random()
    corners = rng.uniform(0.18, 0.4, count) * np.exp(2j * np.pi * turns) + rng.uniform(-0.15, 0.15)
    is_phase = rng.random() < 0.25
    return {
        "method": "footprint",
        "footprint": [{"u": each.real, "v": each.imag} for each in corners],
        "transition_uv": rng.uniform(1.5, 2) / width,
        "shape": str(rng.choice(["flat", "isoflux"])),
        "control": "phase" if is_phase else "amplitude-phase",
        "ripple_db": rng.uniform(1, 2) if is_phase else rng.uniform(0.4, 1),
        "sidelobe_db": rng.uniform(-14, -11) if is_phase else rng.uniform(-27, -20),
    }


def draw(number):
    """Tapers, pencil beams and footprints in turn."""
    rng = np.random.default_rng(number)
    array = _array(rng)
    widths = array["columns"] * array["spacing_x_wl"], array["rows"] * array["spacing_y_wl"]
    steer = {"steer_theta_deg": rng.uniform(0, 35), "steer_phi_deg": rng.uniform(-180, 180)}
    level_db = rng.uniform(-32, -20)
    if number % 3 == 0:
        taper = str(rng.choice(["taylor", "chebyshev", "circular-taylor"]))
        return Design(
            **array, **steer, taper=taper, sidelobe_db=level_db, taper_sidelobe_db=level_db - 4
        )
    null = {"theta_deg": rng.uniform(55, 70), "phi_deg": steer["steer_phi_deg"] + 150}
    nulls = [null | {"radius_deg": rng.uniform(1, 6), "level_db": rng.uniform(-55, -35)}]
    if number % 3 == 1:
        u, v = rng.uniform(1.4, 1.9) / np.array(widths)
        beam = {"method": "pencil", "mainlobe_u": u, "mainlobe_v": v, "sidelobe_db": level_db}
        return Design(**array, **steer, **beam, nulls=nulls * rng.integers(2))
    margin_db = 2 if array["phase_bits"] else 0.1
    area = _footprint(rng, min(widths))
    return Design(**array, **area, nulls=nulls * rng.integers(2), margin_db=margin_db)


def trial(number):
    design = draw(number)
    result = solve(design)
    array = recompute.Array(recompute.exported(result), design.element_cos_power)
    found, passed, witness = recompute.figures(array, design), result.metrics["meets_spec"], ""
    if not passed and design.method != "taper":
        others = {"the classical design": {"optimise": False}}
        others |= {"another seed": {"seed": 1}} if design.method == "footprint" else {}
        solved = ((name, solve(design.replace(**each))) for name, each in others.items())
        witness = next((name for name, other in solved if other.metrics["meets_spec"]), "")
    contradictions = recompute.contradictions(result.metrics, found, design)
    return Outcome(passed, recompute.meets(found, design), contradictions, witness)
