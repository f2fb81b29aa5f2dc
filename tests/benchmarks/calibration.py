"""The time to calibrate, how it grows with the measurements, and the beam that comes back.

The times are for cosine elements with synthetic errors and noise. The beams are nec2c's.
"""

import shutil
from functools import partial

import numpy as np

from arraydash.calibration import Design, States, solve

from ..calibration import chamber
from .measure import Row, duration, growth, seconds

_BUILDS = 12


def _measured(columns, rows, directions, *, phase=True):
    """A design with the settings that its page asks for, measured in about so many directions."""
    rng, count = np.random.default_rng(0), columns * rows
    y, x = np.array(np.divmod(np.arange(count), columns)) / 2
    theta, phi = np.linspace(-89, 89, directions), np.zeros(directions)
    if rows > 1:
        side = round(np.sqrt(directions / 4))
        grid = np.meshgrid(np.linspace(0, 89, side), np.arange(4 * side) * 90 / side)
        theta, phi = (each.ravel() for each in grid)
    down, around = np.radians([theta, phi])
    turns = np.sin(down) * (np.outer(x, np.cos(around)) + np.outer(y, np.sin(around)))
    fields = np.exp(2j * np.pi * (turns + 1.1 * np.cos(down))) * np.sqrt(np.cos(down))
    design = Design(
        excitations_file=chamber.as_upload(np.ones(count), places=np.c_[x, y, 0 * x].tolist()),
        planned_measurement="patterns" if phase else "power patterns",
    )
    settings = solve(design).next_settings
    values = chamber.noisy(rng, (settings * chamber.errors(rng, count)) @ fields)
    design = design.replace(**chamber.uploads(settings, values, theta, phi, phase=phase))
    assert solve(design).metrics["determined"]
    return partial(solve, design)


def rows():
    for phase, words in ((True, "with phases"), (False, "without phases")):
        for name, size, about_s in (
            ("16 elements, cuts", (16, 1, 181), 1),
            ("64 elements, cuts", (64, 1, 721), 10),
            ("8 × 8 elements, hemispheres", (8, 8, 1296), 10),
        ):
            yield duration(f"{name} {words}", seconds(_measured(*size, phase=phase)), about_s)
    yield growth("16 elements, 181 to 1,810 angles", _measured(16, 1, 181), _measured(16, 1, 1810))
    yield growth(
        "8 × 8 elements, 1,296 to 12,960 directions", _measured(8, 8, 1296), _measured(8, 8, 12960)
    )
    if not shutil.which("nec2c"):
        return
    states = chamber.ramp_design(
        0.2, -28, states_file=States.from_table(chamber.synthetic_states())
    )
    yield duration("Codes among 4,096 states, 16 elements", seconds(partial(solve, states)), 1)
    settings, found = solve(chamber.ramp_design()).next_settings, []
    for unit in map(chamber.Unit.drawn, range(_BUILDS)):
        result = solve(chamber.ramp_design(**chamber.uploads(settings, unit.read(settings))))
        found.append(unit.figures(result.excitations))
    ripple_db, sidelobe_db = np.max(found, axis=0)
    yield Row(
        f"Corrected from four cuts in nec2c, worst of {_BUILDS} builds",
        f"±{ripple_db:.3f} dB, {sidelobe_db:.1f} dB",
        "±0.1 dB, −31.5 dB",
        bool(ripple_db <= 0.1 and sidelobe_db <= -31.5),
    )
