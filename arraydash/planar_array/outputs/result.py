"""A solved planar array: its weights, its pattern and its CSV files."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import from_polar, mesh, sines, to_polar
from arraydash.arrays.factor import power_db
from arraydash.arrays.model import Array
from arraydash.arrays.polarisation import COMPONENTS, CROSS, component
from arraydash.arrays.sweep import Sweep
from arraydash.errors import InputError, suggest
from arraydash.message import Message
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric
from arraydash.results.weights import HFSS_SOURCES, code_notes, to_hfss_sources, weight_columns

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import BeamTable
from ..physics.limits import limits_on_grid, lobe_axes
from ..physics.measure import Measurement
from ..physics.tolerance import Trials
from .metrics import METRICS
from .sphere import SPHERE, to_ffd

MOST_MASKED_WL2 = 1100
"""The largest aperture, in square wavelengths, whose mask.csv is written: 220,000 rows."""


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
    co_polar: str | None = None
    """The co-polar component: "x", "y", "rhcp" or "lhcp". None if the fields are not known."""
    currents: Complexes | None = None
    """The current in each mode of each coupled element, shape (modes, elements)."""

    def radiator(self) -> tuple[Array, Complexes]:
        """An array and weights that have this result's field and incident power.

        Coupled elements are fed by their ``currents``, so that drawing a pattern does not solve
        the coupling again.
        """
        array = as_built.unsolved(self.design, specify.element(self.design))
        if self.currents is None:
            return array, self.weights
        size = np.array([np.linalg.norm(self.weights)], complex)
        mixing = Sweep.of((1.0,), self.currents[None, ..., None] / size)
        return replace(array, mixing=mixing, has_gain=self.design.has_dipoles), size

    def directivity_dbi(self, u: Any, v: Any, polarisation: str | None = None) -> Floats:
        """The pattern at every pair of these u and v, shape (v, u); NaN beyond the horizon.

        ``polarisation`` is "x", "y", "rhcp" or "lhcp" for that component alone.
        """
        if polarisation not in (None, *COMPONENTS):
            raise InputError(
                f"There is no such polarisation. {suggest(str(polarisation), COMPONENTS)}"
            )
        across, down = (np.atleast_1d(np.asarray(each, float)) for each in (u, v))
        antenna, weights = self.radiator()
        return self._in_dbi(antenna.polarised(polarisation).power_map(weights, across, down))

    def levels_dbi(self, points: Complexes) -> dict[str, Floats]:
        """The directivity towards directions u + jv, and its co- and cross-polar parts if known."""
        antenna, weights = self.radiator()
        if not self.co_polar:
            return {"directivity_dbi": self._in_dbi(antenna.power(weights, points))}
        field = antenna.vector_field(weights, points)
        co, cross = (
            np.abs(component(field, n)) ** 2 for n in (self.co_polar, CROSS[self.co_polar])
        )
        powers = {"directivity_dbi": co + cross, "co_dbi": co, "cross_dbi": cross}
        return {key: self._in_dbi(power) for key, power in powers.items()}

    def _in_dbi(self, power: Floats) -> Floats:
        return power_db(power / 10 ** (self.measurement.isotropic_db / 10))

    def tables(self) -> dict[str, Callable[[], Columns]]:
        found = {
            "build.csv": self._build,
            "excitations.csv": self._excitations,
            "pattern.csv": self._pattern,
            "cuts.csv": self._cuts,
            "theta_cuts.csv": self._theta_cuts,
        }
        if math.prod(specify.widths_wl(self.design)) <= MOST_MASKED_WL2:
            found["mask.csv"] = self._mask
        if self.beam_table:
            found |= {"beams.csv": self._beams, "codebook.csv": self._codebook}
        if self.trials:
            found["tolerance.csv"] = self._tolerance
        if self.design.is_coupled:
            found["ports.csv"] = lambda: as_built.port_table(self._antenna, self.weights, True)
        return found

    def files(self) -> dict[str, Callable[[], bytes]]:
        design = self.design
        found = {
            HFSS_SOURCES: lambda: to_hfss_sources(self.weights, as_built.ports_of(design)),
            SPHERE: lambda: to_ffd(
                *self.radiator(), design.known_frequency_ghz, design.polarisation
            ),
        }
        if design.has_dipoles:
            found["array.nec"] = lambda: as_built.nec_deck(
                self._antenna, self.weights, design.centre_ghz, True
            ).encode()
        return found

    @property
    def _antenna(self) -> Array:
        """Made only when a file is wanted, since solving the coupling may take seconds."""
        return specify.antenna(self.design)

    def build_notes(self) -> list[str]:
        design = self.design
        where: str = Message("Set {frequency_ghz} for positions in mm.")
        if design.known_frequency_ghz:
            where = f"At {design.known_frequency_ghz:g} GHz."
        notes = [
            where + " The beam leaves along +z. A positive phase is a lead, and an element with no "
            "amplitude is off."
        ]
        notes += code_notes(design.phase_bits, design.amplitude_step_db, design.phase_codes)
        if as_built.ports_of(design):
            notes.append("The column port has each element's number or name in your own files.")
        if self.beam_table:
            notes.append("codebook.csv has the weights and codes of each beam of the table.")
        return notes

    def _numbers(self) -> Floats:
        return np.arange(self.weights.size) + 1

    def _build(self) -> Columns:
        design = self.design
        places: dict[str, Floats] = {}
        if specify.lattice(design) and (indices := specify.columns_and_rows(design)):
            places = {"column": indices[0][0] + 1, "row": indices[1][0] + 1}
        unit, scale = design.length_unit
        for axis, values in self._places_wl().items():
            places[f"{axis}_{unit.replace('λ', 'wl')}"] = values * scale
        settings = self._settings(self.weights)
        return {
            "element": self._numbers(),
            **places,
            **settings,
            **as_built.ports_of(design).columns(),
        }

    def _settings(self, weights: Complexes) -> Columns:
        design = self.design
        return weight_columns(
            weights, design.phase_bits, design.amplitude_step_db, design.phase_codes
        )

    def _mask(self) -> Columns:
        antenna, weights = self.radiator()
        u, v = lobe_axes(antenna.aperture, 8, 40)
        lower_db, upper_db = limits_on_grid(antenna, weights, self.measurement, u, v)
        seen = np.abs(mesh(u, v)) <= 1
        theta, phi = to_polar(mesh(u, v)[seen])
        angles = {"theta_deg": theta.round(6), "phi_deg": phi.round(6)}
        return angles | {"lower_db": lower_db[seen], "upper_db": upper_db[seen]}

    def _excitations(self) -> Columns:
        places = {f"{axis}_wl": values for axis, values in self._places_wl().items()}
        ports = as_built.ports_of(self.design).columns()
        return {"element": self._numbers(), **places, **_polar(self.weights), **ports}

    def _places_wl(self) -> dict[str, Floats]:
        z_wl = specify.aperture(self.design).z_wl
        return {"x": self.x_wl, "y": self.y_wl} | ({} if z_wl is None else {"z": z_wl})

    def _steps(self, per_lobe: float, least: int) -> Floats:
        return sines(max(math.ceil(per_lobe * max(specify.widths_wl(self.design))), least))

    def _pattern(self) -> Columns:
        axis = self._steps(4, 50)
        level = self.directivity_dbi(axis, axis)
        points = mesh(axis, axis)[seen := ~np.isnan(level)]
        levels = self.levels_dbi(points) if self.co_polar else {"directivity_dbi": level[seen]}
        return {"u": points.real, "v": points.imag, **levels}

    def cut_planes_deg(self) -> list[float]:
        """The φ of each cut against θ: through the peak, through each null, and along x and y."""
        peak = self.measurement.peak.at
        through: list[Any] = [np.angle(peak, deg=True) if abs(peak) > 1e-5 else 0]
        through += [*(cone.phi_deg for cone, _ in self.measurement.mask.nulls), 0, 90]
        return list(dict.fromkeys(round(float(phi) % 180, 1) % 180 for phi in through))

    def cut_angles_deg(self) -> Floats:
        """The θ of each cut. A negative one lies in the far half of the plane, at φ + 180°."""
        per_degree = max(math.ceil(0.28 * max(specify.widths_wl(self.design))), 4)
        return 90 * sines(90 * per_degree)

    def _theta_cuts(self) -> Columns:
        phi, theta = np.meshgrid(self.cut_planes_deg(), self.cut_angles_deg(), indexing="ij")
        levels = self.levels_dbi(from_polar(theta, phi).ravel())
        return {"theta_deg": theta.ravel().round(9), "phi_deg": phi.ravel().round(9), **levels}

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
            **table.port_figures,
        }

    def _codebook(self) -> Columns:
        beams = np.array(specify.tapered_beams(self.design, specify.beams(self.design)))
        beam, element = np.indices(beams.shape).reshape(2, -1) + 1
        codes = self._settings(beams.ravel())
        return {
            "beam": beam,
            "element": element,
            **_polar(beams.ravel()),
            "phase_code": codes.get("phase_code", np.full(beams.size, np.nan)),
            **as_built.ports_of(self.design).columns(elements=element - 1),
            **codes,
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
