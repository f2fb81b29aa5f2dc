"""``python -m tests.calibration.examples`` writes the SYNTHETIC files of the page's examples."""

from dataclasses import replace

import numpy as np

from arraydash import calibration, planar_array, shaped_beam
from arraydash.as_built.hand_over import calibration_values
from arraydash.results.csv_file import to_csv

from .. import nec
from . import chamber
from .chamber import Unit

FOLDER = calibration.problem.PROBLEM.folder / "examples"


def write(name, table, rows=slice(None), without=()):
    columns = {key: np.asarray(values)[rows] for key, values in table.items() if key not in without}
    rounded = {key: values.round(4 if "_wl" in key else 3) for key, values in columns.items()}
    (FOLDER / f"calibration-{name}.csv").write_bytes(to_csv(rounded))


def planned(result, **changes):
    """The settings that the page asks for, as a table and as weights."""
    design = calibration.Design(**calibration_values(result) | changes)
    plan = calibration.solve(design)
    return plan.table("next_settings.csv"), plan.next_settings


def write_design(name, result):
    mask = result.table("mask.csv")
    _, rows = np.unique(np.round(2 * mask["theta_deg"]), return_index=True)
    edges = np.flatnonzero(np.diff(np.isnan(mask["lower_db"]) + 2 * np.isnan(mask["upper_db"])))
    write(f"{name}mask", mask, np.unique([*rows, *edges, *edges + 1]), without=("phi_deg",))
    write(f"{name}weights", result.table("build.csv"), without=("position_mm", *CODES))


CODES = ("phase_code", "attenuator_code")


def with_design(plan, settings, result):
    """The design's own beam is measured too, as the last setting."""
    build = {"setting": np.full(len(result.excitations), len(settings) + 1)}
    build |= result.table("build.csv")
    table = {key: np.r_[values, build[key]] for key, values in plan.items()}
    return table, np.vstack([settings, result.excitations])


def write_cuts(name, values, phase=True):
    write(f"{name}-synthetic", chamber.reading_table(values, phase=phase), without=("phi_deg",))


def line():
    design = shaped_beam.problem.PROBLEM.example("shaped-beam-minimax")
    steps = {"phase_bits": 6, "amplitude_step_db": 0.5}
    result = shaped_beam.solve(design.replace(ripple_db=0.3, sidelobe_db=-27, **steps))
    write_design("", result)
    table, settings = with_design(*planned(result), result)
    write("settings", table)
    write_cuts("cuts", Unit.drawn(1, pointing_deg=0.5).read(settings))
    table, settings = planned(result, planned_measurement="power patterns")
    write("power-settings", table)
    powers = Unit.drawn(2, dead=[2], swapped=[(6, 11)]).read(settings)
    write_cuts("powers", powers / np.abs(powers).max(axis=1, keepdims=True), phase=False)
    write_cuts("one-cut", Unit.drawn(1).read(result.excitations), phase=False)
    states = chamber.synthetic_states(bits=5, step_db=1.0)
    write("states-synthetic", states, np.flatnonzero(states["attenuator_code"] < 24))


def tutorial():
    design = shaped_beam.problem.PROBLEM.example("shaped-beam-tutorial").replace(
        dipole_length_wl=0.46,
        source_ohm=70,
        method="minimax",
        transition_left_deg=11,
        transition_right_deg=7,
        element_pattern_file=None,
    )
    result = shaped_beam.solve(design)
    write_design("tutorial-", result)
    table, settings = planned(result)
    write("tutorial-settings", table)
    row = replace(chamber.ROW, positions_wl=tuple(design.spacing_wl * np.arange(24)))
    write_cuts("tutorial-cuts", Unit.drawn(3, row, swapped=[(7, 8)]).read(settings))


def panel():
    model, rng = nec.Panel(), np.random.default_rng(4)
    stated = {"columns": 6, "rows": 4, "spacing_y_wl": 0.55, "source_ohm": 120}
    design = planar_array.Design(**stated, dipole_length_wl=0.47, taper_sidelobe_db=-25)
    design = design.replace(method="taper", taper="chebyshev", steer_theta_deg=0)
    result = planar_array.solve(design)
    write("panel-weights", result.table("excitations.csv"))
    theta, phi, fields = chamber.panel_fields(model, 15.0)
    down, around = (each.ravel() for each in np.mgrid[0:91:3.0, 0:360:5.0])
    u, v = np.sin(np.radians(down)) * [np.cos(np.radians(around)), np.sin(np.radians(around))]
    mask = {
        "theta_deg": down,
        "phi_deg": around,
        "upper_db": np.where((abs(u) < 0.47) & (abs(v) < 0.62), np.nan, -20),
    }
    write("panel-mask", mask)
    table, settings = planned(result)
    write("panel-settings", table)
    values = chamber.noisy(rng, (settings * chamber.errors(rng, 24)) @ fields)
    write("panel-synthetic", chamber.reading_table(values, theta, phi))


if __name__ == "__main__":
    line()
    tutorial()
    panel()
