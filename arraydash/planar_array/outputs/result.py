"""A solved planar array: its weights, its pattern and its CSV files."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric
from arraydash.results.weights import HFSS_SOURCES, to_hfss_sources, weight_columns

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import BeamTable
from ..physics.directions import mesh, sines
from ..physics.measure import Measurement
from ..physics.tolerance import Trials
from .metrics import METRICS


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved planar array. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Plain numbers by key, each ending in its unit; None where there is no value.
    warnings : tuple of str
    converged : bool
    weights : complex ndarray, shape (elements,)
        As set: the strongest is 1, a failed one 0, and each is on the hardware's steps.
    x_wl, y_wl : ndarray, shape (elements,)

    Examples
    --------
    >>> from arraydash.planar_array import Design, solve
    >>> result = solve(Design(columns=8, rows=4))
    >>> result.weights.shape, result.directivity_dbi([0, 0.1], [0]).round(1)
    ((32,), array([[20. , 17.6]]))
    """

    METRICS: ClassVar[Mapping[str, Metric]] = METRICS

    weights: Complexes
    x_wl: Floats
    y_wl: Floats
    costs: tuple[float, ...]
    """In dB at each step of a search: a pencil beam's side lobes, or a footprint's worst excess."""
    measurement: Measurement
    beam_table: BeamTable | None
    trials: Trials | None

    def directivity_dbi(self, u: Any, v: Any) -> Floats:
        """The pattern at every pair of these u and v, shape (v, u); NaN beyond the horizon."""
        axes = (np.atleast_1d(np.asarray(each, float)) for each in (u, v))
        power = specify.antenna(self.design).power_map(self.weights, *axes)
        return power_db(power / 10 ** (self.measurement.isotropic_db / 10))

    def tables(self) -> dict[str, Callable[[], Columns]]:
        found = {
            "build.csv": self._build,
            "excitations.csv": self._excitations,
            "pattern.csv": self._pattern,
            "cuts.csv": self._cuts,
        }
        if self.beam_table:
            found |= {"beams.csv": self._beams, "codebook.csv": self._codebook}
        if self.trials:
            found["tolerance.csv"] = self._tolerance
        return found

    def files(self) -> dict[str, Callable[[], bytes]]:
        return {HFSS_SOURCES: lambda: to_hfss_sources(self.weights)}

    def build_notes(self) -> list[str]:
        design = self.design
        where = "Set frequency_ghz for positions in mm."
        if design.frequency_ghz:
            where = f"At {design.frequency_ghz:g} GHz."
        notes = [
            f"{where} The beam leaves along +z. A positive phase is a lead, and an element with no "
            "amplitude is off."
        ]
        if self.beam_table:
            notes.append("codebook.csv has the weights and codes of each beam of the table.")
        return notes

    def _numbers(self) -> Floats:
        return np.arange(self.weights.size) + 1

    def _build(self) -> Columns:
        design = self.design
        places: dict[str, Floats] = {}
        if grid := design.grid:
            places = {"column": grid.sites[2] + 1, "row": grid.sites[3] + 1}
        unit, scale = design.length_unit
        for axis, values in (("x", self.x_wl), ("y", self.y_wl)):
            places[f"{axis}_{unit.replace('λ', 'wl')}"] = values * scale
        settings = weight_columns(self.weights, design.phase_bits, design.amplitude_step_db)
        return {"element": self._numbers(), **places, **settings}

    def _excitations(self) -> Columns:
        places = {"element": self._numbers(), "x_wl": self.x_wl, "y_wl": self.y_wl}
        return places | _polar(self.weights)

    def _steps(self, per_lobe: float, least: int) -> Floats:
        return sines(max(math.ceil(per_lobe * max(specify.widths_wl(self.design))), least))

    def _pattern(self) -> Columns:
        axis = self._steps(4, 50)
        level = self.directivity_dbi(axis, axis)
        points = mesh(axis, axis)[seen := ~np.isnan(level)]
        return {"u": points.real, "v": points.imag, "directivity_dbi": level[seen]}

    def _cuts(self) -> Columns:
        """Through the peak."""
        axis, peak = self._steps(16, 250), self.measurement.peak.at
        return {
            "sine": axis,
            "along_u_dbi": self.directivity_dbi(axis, peak.imag).ravel(),
            "along_v_dbi": self.directivity_dbi(peak.real, axis).ravel(),
        }

    def _beams(self) -> Columns:
        table, (az, el) = self.beam_table, np.array(self.design.beam_angles_deg).T
        assert table
        return {
            "beam": np.arange(az.size) + 1,
            "az_deg": az,
            "el_deg": el,
            "directivity_dbi": table.directivity_dbi,
            "sidelobe_db": table.sidelobe_db,
            "pointing_error_deg": table.pointing_error_deg,
        }

    def _codebook(self) -> Columns:
        beams = np.array(specify.tapered_beams(self.design, specify.beams(self.design)))
        beam, element = np.indices(beams.shape).reshape(2, -1) + 1
        codes = weight_columns(beams.ravel(), self.design.phase_bits)
        return {
            "beam": beam,
            "element": element,
            **_polar(beams.ravel()),
            "phase_code": codes.get("phase_code", np.full(beams.size, np.nan)),
        }

    def _tolerance(self) -> Columns:
        assert self.trials
        return {
            "trial": np.arange(self.trials.passes.size) + 1,
            "directivity_dbi": self.trials.directivity_dbi,
            "sidelobe_db": self.trials.sidelobe_db,
        }


def _polar(weights: Complexes) -> dict[str, Floats]:
    return {"amplitude": np.abs(weights), "phase_deg": np.angle(weights, deg=True).round(9)}
