"""Lines and panels with random faults, measured as their page asks, and judged by a direct sum."""

import numpy as np

from arraydash.calibration import Design, Mask, solve

from ..drawing import Outcome
from . import chamber

COUNT = 100
_PLANS = ("patterns", "power patterns", "field", "power")


def _fields(places, theta_deg, phi_deg, power, turn_deg=0.0):
    """Of cosine elements on a mount that is turned about y: elements by directions."""
    down, around, turn = np.radians(theta_deg), np.radians(phi_deg), np.radians(turn_deg)
    x, y, z = np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)
    x, z = x * np.cos(turn) + z * np.sin(turn), z * np.cos(turn) - x * np.sin(turn)
    return np.exp(2j * np.pi * places @ [x, y]) * np.abs(z) ** (power / 2)


def _directions(is_panel, reach_deg, step_deg):
    if not is_panel:
        return (theta := np.arange(-reach_deg, reach_deg + 0.01, step_deg)), 0 * theta
    grid = np.meshgrid(
        np.arange(0, reach_deg + 0.01, 4 * step_deg), np.arange(0, 360, 8 * step_deg)
    )
    return grid[0].ravel(), grid[1].ravel()


def trial(number):
    rng, plan, is_panel = np.random.default_rng(number), _PLANS[number % 4], number % 3 == 0
    shape = rng.integers(3, 8, 2) if is_panel else (rng.integers(4, 41), 1)
    places = np.indices(shape).reshape(2, -1).T * rng.uniform(0.5, 0.7, 2)
    places, count, power = places - places.mean(axis=0), len(places), rng.uniform(0, 2)
    taper = np.prod(np.cos(1.2 * places / (np.abs(places).max(axis=0) + 0.3)), axis=1)
    wanted = taper * np.exp(-2j * np.pi * places[:, 0] * rng.uniform(-0.3, 0.3))
    masked = _directions(is_panel, 90, 0.5 if is_panel else 0.2)
    on_mask = _fields(places, *masked, power)
    design_db = 20 * np.log10(np.abs(wanted @ on_mask) / np.abs(wanted @ on_mask).max() + 1e-9)
    upper_db = np.where(design_db < -22, -20, np.nan)
    upper_db[design_db.argmin()] = -20
    design = Design(
        excitations_file=chamber.as_upload(wanted, places=np.c_[places, 0 * taper].tolist()),
        mask_file=Mask.from_table(
            {"theta_deg": masked[0], "phi_deg": masked[1], "upper_db": upper_db}
        ),
        element_cos_power=power,
        planned_measurement=plan,
    )

    settings, is_cut = solve(design).next_settings, "patterns" in plan
    gains = chamber.errors(rng, count, rng.uniform(0, 2), rng.uniform(0, 60))
    gains[rng.permutation(count)[: rng.integers(2)]] = 0
    wiring = np.arange(count)[:: rng.choice([1, 1, -1]) if is_cut else 1]
    if is_cut and rng.random() < 0.5:
        pair = rng.permutation(count)[:2]
        wiring[pair] = wiring[pair[::-1]]
    theta, phi = _directions(is_panel, rng.uniform(75, 85) if is_cut else 0, 1.0)
    theta, phi = (theta, phi) if is_cut else (theta[:1], phi[:1])
    fields = _fields(
        places + rng.uniform(-2, 2, 2), theta, phi, power, rng.uniform(-2, 2) if is_cut else 0
    )
    values = (
        (settings * gains)
        @ fields[wiring]
        * np.exp(2j * np.pi * rng.uniform(-2, 2) * np.cos(np.radians(theta)))
    )
    values = chamber.noisy(rng, values, rng.uniform(-60, -45))
    if is_cut and rng.random() < 0.5:
        values *= chamber.errors(rng, len(values), 2, 90)[:, None]
    result = solve(
        design.replace(**chamber.uploads(settings, values, theta, phi, phase="power" not in plan))
    )
    if not result.metrics["determined"]:
        return Outcome(False, False, feasible_by="the settings that the page asked for")

    build, channels = result.table("build.csv"), result.table("channels.csv")
    commands = np.nan_to_num(10 ** (build["amplitude_db"] / 20)) * np.exp(
        1j * np.radians(build["phase_deg"])
    )
    level = np.abs((commands * gains) @ on_mask[wiring])
    sidelobe_db = 20 * np.log10(level[~np.isnan(upper_db)].max() / level.max())
    holds = {
        "feeds_element": np.array_equal(channels["feeds_element"], wiring + 1),
        "dead_elements": result.metrics["dead_elements"] == np.sum(gains == 0),
        # A pointing error too small to be kept tilts the phases by a degree or so.
        "phase_deg": chamber.error_left(result.gains, gains)[1]
        < 1 + 3 * np.median(channels["phase_sigma_deg"]),
        "sidelobe_db": abs(result.metrics["sidelobe_db"] - sidelobe_db) < 1,
    }
    contradictions = tuple(key for key, is_so in holds.items() if not is_so)
    return Outcome(result.metrics["meets_spec"], sidelobe_db < -19, contradictions)
