"""A synthetic chamber: arrays solved by nec2c, with hidden faults, as a range would read them.

The fields come from nec2c, and nothing here uses the calibration's model.
"""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
from scipy.interpolate import CubicSpline

from arraydash import shaped_beam
from arraydash.calibration import Design, Mask, Measurements, PanelExcitations, Settings
from arraydash.shaped_beam import EmbeddedPatterns

from .. import nec

ROW = nec.Row()
THETA = np.arange(-90.0, 91)


@cache
def _spline(row):
    """Each port's field about its own position, which is smooth enough to interpolate."""
    theta, (fields,) = row.embedded()
    return CubicSpline(theta, fields * _phases(np.array(row.positions_wl), theta).conj(), axis=1)


def _phases(x_wl, theta_deg):
    return np.exp(2j * np.pi * np.outer(x_wl, np.sin(np.radians(theta_deg))))


def fields_of(row, theta_deg):
    """About the row's centre: elements by angles."""
    x = np.array(row.positions_wl)
    return _spline(row)(theta_deg.clip(-90, 90)) * _phases(x - (x[0] + x[-1]) / 2, theta_deg)


def errors(rng, count, gain_db=1.0, phase_deg=20.0):
    """Channel errors that average 0 dB and 0°."""
    logs = gain_db / 8.686 * rng.standard_normal(count)
    logs = logs + 1j * np.radians(phase_deg) * rng.standard_normal(count)
    return np.exp(logs - logs.mean())


def noisy(rng, values, floor_db=-50):
    """With noise so far under the peak, and 0.5 % of each reading."""
    sigma = np.hypot(10 ** (floor_db / 20) * np.abs(values).max(), 0.005 * np.abs(values))
    return values + sigma * (rng.standard_normal((*values.shape, 2)) @ [1, 1j]) / np.sqrt(2)


@dataclass(frozen=True)
class Unit:
    """One build of a row of dipoles, on a turntable."""

    gains: np.ndarray
    wiring: np.ndarray
    row: nec.Row = ROW
    offset_wl: tuple = (0.5, 1.1)
    """Along the row, and towards broadside."""
    pointing_deg: float = 0.0
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    @classmethod
    def drawn(cls, seed, row=ROW, dead=(), swapped=(), **more):
        rng, count = np.random.default_rng(seed), len(row.positions_wl)
        gains, wiring = errors(rng, count), np.arange(count)
        gains[[n - 1 for n in dead]] = 0
        for one, other in swapped:
            wiring[[one - 1, other - 1]] = wiring[[other - 1, one - 1]]
        return cls(gains, wiring, row, rng=rng, **more)

    def reversed(self):
        return replace(self, wiring=self.wiring[::-1])

    def pattern(self, commands, theta_deg):
        return (commands * self.gains) @ fields_of(self.row, theta_deg)[self.wiring]

    def read(self, settings, theta_deg=THETA):
        """Settings by angles, with the turntable's faults and noise."""
        theta = np.radians(theta_deg)
        path_wl = self.offset_wl[0] * np.sin(theta) + self.offset_wl[1] * np.cos(theta)
        values = self.pattern(np.atleast_2d(settings), theta_deg + self.pointing_deg)
        return noisy(self.rng, values * np.exp(2j * np.pi * path_wl))

    def figures(self, commands):
        """The ripple and the side lobes that these commands really give, on the ramp's mask."""
        theta, lower, upper = ramp_limits()
        level = 20 * np.log10(np.abs(self.pattern(commands, theta)) + 1e-12)
        left = (level - (lower + upper) / 2)[~np.isnan(lower)]
        lobes = level[np.isnan(lower) & ~np.isnan(upper)].max()
        return np.ptp(left) / 2, lobes - (left.max() + left.min()) / 2


def quarter_turns(seed, settings, elements=16):
    return 1j ** np.random.default_rng(seed).integers(4, size=(settings, elements))


def reading_table(values, theta_deg=THETA, phi_deg=0.0, *, phase=True):
    """The columns of a measurements_file, for values of shape (settings, directions)."""
    count, size = values.shape
    table = {
        "setting": np.repeat(np.arange(count) + 1, size),
        "theta_deg": np.tile(theta_deg, count),
        "phi_deg": np.tile(phi_deg + np.zeros(size), count),
        "gain_db": 20 * np.log10(np.abs(values).ravel()),
    }
    return table | ({"phase_deg": np.angle(values, deg=True).ravel()} if phase else {})


def setting_table(weights):
    setting, element = np.indices(np.atleast_2d(weights).shape).reshape(2, -1) + 1
    level_db = 20 * np.log10(np.maximum(np.abs(weights), 1e-20)).ravel()
    phase_deg = np.angle(weights, deg=True).ravel()
    return {
        "setting": setting,
        "element": element,
        "amplitude_db": level_db,
        "phase_deg": phase_deg,
    }


def uploads(settings, values, *angles, phase=True):
    return {
        "settings_file": Settings.from_table(setting_table(settings), "settings.csv"),
        "measurements_file": Measurements.from_table(
            reading_table(values, *angles, phase=phase), "cuts.csv"
        ),
    }


def as_upload(weights, **more):
    polar = {
        "amplitude": np.abs(weights).tolist(),
        "phase_deg": np.angle(weights, deg=True).tolist(),
    }
    return PanelExcitations(**polar, **more)


@cache
def embedded():
    theta, (fields,) = ROW.embedded()
    return EmbeddedPatterns.from_fields(theta, fields)


_TRANSITIONS = {"transition_left_deg": 20.0, "transition_right_deg": 8.0}


@cache
def ramp_weights():
    """The shaped-beam page's default ramp, designed for the row as nec2c solves it."""
    design = shaped_beam.Design(method="minimax", embedded_patterns_file=embedded(), **_TRANSITIONS)
    return shaped_beam.solve(design).excitations


def ramp_limits(ripple_db=0.1, sidelobe_db=-30.0):
    design, theta = shaped_beam.Design(), np.arange(-90, 90.1, 0.25)
    start, stop = design.theta_start_deg, design.theta_stop_deg
    contour = design.ramp_db * (theta - start) / (stop - start) - max(design.ramp_db, 0)
    contour[(theta < start) | (theta > stop)] = np.nan
    is_lobe = (theta <= start - 20) | (theta >= stop + 8)
    return theta, contour - ripple_db, np.where(is_lobe, sidelobe_db, contour + ripple_db)


def ramp_design(ripple_db=0.1, sidelobe_db=-30.0, **keys):
    limits = ramp_limits(ripple_db, sidelobe_db)
    mask = Mask.from_table(dict(zip(("theta_deg", "lower_db", "upper_db"), limits, strict=True)))
    stated = {"excitations_file": as_upload(ramp_weights()), "embedded_patterns_file": embedded()}
    return Design(**stated | {"mask_file": mask} | keys)


def error_left(found, hidden):
    """The rms of the gain in dB and the phase in degrees that the fit got wrong."""
    ratio = found[hidden != 0] / hidden[hidden != 0]
    logs = np.log(ratio / ratio.mean())
    return 8.686 * logs.real.std(), np.degrees(logs.imag.std())


def synthetic_states(bits=6, seed=0, step_db=0.5):
    """A shifter with errors of 0.4 dB and 4°, behind an attenuator that turns 1.2° a decibel."""
    rng, count = np.random.default_rng(seed), 2**bits
    shifter = np.exp(-2j * np.pi * np.arange(count) / count) * errors(rng, count, 0.4, 4.0)
    return with_attenuator(np.arange(count), shifter, step_db)


def with_attenuator(codes, shifter, step_db=0.5, steps=64):
    loss_db = step_db * np.arange(steps)
    values = np.outer(shifter, 10 ** (-loss_db / 20) * np.exp(1j * np.radians(1.2 * loss_db)))
    return {
        "phase_code": np.repeat(codes, steps),
        "attenuator_code": np.tile(np.arange(steps), len(codes)),
        "gain_db": 20 * np.log10(np.abs(values.ravel())),
        "phase_deg": np.angle(values.ravel(), deg=True),
    }


def panel_fields(panel, step_deg=6.0, offset_wl=(0.3, -0.7, 0.9)):
    """θ, φ, and Ludwig's E_y of each port about a turntable's axis: ports by directions."""
    theta, phi, fields = panel.embedded(step_deg)
    down, around = np.radians([theta, phi])
    towards = np.c_[np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)]
    along_y = fields[:, 0] * np.sin(around) + fields[:, 1] * np.cos(around)
    return theta, phi, along_y * np.exp(2j * np.pi * towards @ offset_wl)
