"""Realistic planar arrays drawn at random, and judged again from excitations.csv."""

import numpy as np

from arraydash.planar_array import Design, solve

from ..drawing import Outcome
from . import recompute

PLAIN, COUNT = 45, 70
"""The designs from `PLAIN` on are strict, and combine feeds, bands, tables and codes."""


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


def _feed(rng, is_taper):
    """A synthesis has no subarray delays here, so that its main lobe's squint is a closed form."""
    feeds = [
        {},
        {"element_steering": "delay"},
        {"subarray_columns": 2, "subarray_rows": 2, "element_weights": False},
    ]
    if is_taper:
        stepped = {"subarray_steering": "delay", "delay_step_ps": rng.uniform(5, 40)}
        feeds += [stepped, stepped | {"subarray_columns": 2, "element_steering": "phase"}]
    return feeds[rng.integers(len(feeds))]


def draw_combined(number):
    """Tables, difference beams, envelopes, thinned arrays and footprints in turn."""
    rng, kind = np.random.default_rng(number), number % 5
    values = _array(rng) | {"strict": True, "frequency_ghz": rng.uniform(2, 30)}
    values |= {"columns": 2 * int(rng.integers(5, 8)), "rows": 2 * int(rng.integers(4, 7))}
    values |= {"failed_elements": [n % 40 + 1 for n in values["failed_elements"]]}
    values |= {"phase_bits": [None, 5, 6][rng.integers(3)], "search_codes": bool(rng.integers(2))}
    values |= {"fractional_bandwidth": rng.choice([0, 0.04, 0.1]), "taper": "taylor"}
    values |= {"steer_theta_deg": rng.uniform(0, 30), "steer_phi_deg": rng.uniform(-180, 180)}
    values["sidelobe_db"] = level_db = rng.uniform(-24, -17)
    values["taper_sidelobe_db"] = level_db - 6
    widths = np.array(
        [values[n] * values[f"spacing_{a}_wl"] for n, a in (("columns", "x"), ("rows", "y"))]
    )
    lobes = np.full(2, rng.uniform(1.5, 1.8))
    if kind == 0:
        values["beams_az_deg"] = rng.uniform(-45, 45, 2).tolist()
        values["beams_el_deg"] = [rng.uniform(-15, 15)]
    elif kind == 1:
        axis = rng.integers(2)
        values |= {"difference": "xy"[axis], "method": str(rng.choice(["taper", "pencil"]))}
        lobes[axis] += 0.8
    elif kind == 2:
        top_dbi = rng.uniform(29, 36)
        rows = [{"angle_deg": 10**n, "level_dbi": top_dbi - 25 * n} for n in (0, 1.6)]
        values |= {"method": "pencil", "envelope": rows}
    elif kind == 3:
        values |= {"method": "thinned", "sidelobe_db": rng.uniform(-19, -14)}
    else:
        values |= _footprint(rng, min(widths)) | {"taper": "uniform"}
    values["mainlobe_u"], values["mainlobe_v"] = lobes / widths
    feed = _feed(rng, values.get("method", "taper") == "taper")
    return Design(**values | ({} if kind == 3 and "element_weights" in feed else feed))


def _every_beam(result):
    """Each beam's table, the design on which it is judged, its u and v, and its SLL's metric."""
    design = result.design
    steer = recompute.sines(design.steer_theta_deg, design.steer_phi_deg)
    yield recompute.exported(result), design, steer, "sidelobe_db"
    if design.difference != "none":
        table = recompute.exported(result, "sum_excitations.csv")
        yield table, design.replace(difference="none"), steer, "sum_sidelobe_db"
    for table, aim in recompute.table_beams(result) if design.beams_az_deg else ():
        yield table, design, aim, "beam_sidelobe_db"


def _combined_trial(number):
    result = solve(draw_combined(number))
    half, met, worst = result.design.fractional_bandwidth / 2, True, {}
    for table, design, aim, metric in _every_beam(result):
        steered_db = {}
        for ratio in {1, 1 - half, 1 + half}:
            moved = recompute.at_frequency(table, ratio, design.frequency_ghz)
            array = recompute.Array(moved, design.element_cos_power)
            steer = aim if design.has_delays else tuple(np.divide(aim, ratio))
            found = recompute.figures(array, design, steer, ratio)
            met = met and recompute.meets(found, design)
            key = metric if ratio == 1 else "band_sidelobe_db"
            worst[key] = max(worst.get(key, -np.inf), found["sidelobe_db"])
            worst |= found if key == "sidelobe_db" else {}
            steered_db[ratio] = array.dbi(*aim) + 10 * np.log10(array.mean)
        if half and design.difference == "none" and design.method != "footprint":
            loss_db = steered_db[1] - min(steered_db.values())
            worst["band_loss_db"] = max(worst.get("band_loss_db", 0), loss_db)
    contradictions = recompute.contradictions(result.metrics, worst, result.design)
    met = met and worst.get("band_loss_db", 0) <= 3
    return Outcome(result.metrics["meets_spec"], met, contradictions, result=result)


def trial(number):
    if number >= PLAIN:
        return _combined_trial(number)
    design = draw(number)
    result = solve(design)
    array = recompute.Array(recompute.exported(result), design.element_cos_power)
    found, passed, feasible_by = recompute.figures(array, design), result.metrics["meets_spec"], ""
    if not passed and design.method != "taper":
        others = {"the classical design": {"optimise": False}}
        others |= {"another seed": {"seed": 1}} if design.method == "footprint" else {}
        solved = ((name, solve(design.replace(**each))) for name, each in others.items())
        feasible_by = next((name for name, other in solved if other.metrics["meets_spec"]), "")
    contradictions = recompute.contradictions(result.metrics, found, design)
    return Outcome(passed, recompute.meets(found, design), contradictions, feasible_by, result)
