"""A solved planar array: its weights, its pattern and its CSV files."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import from_polar, mesh, sines, to_polar
from arraydash.arrays.factor import power_db
from arraydash.arrays.model import Array
from arraydash.arrays.polarisation import COMPONENTS, CROSS, component
from arraydash.arrays.sweep import Sweep
from arraydash.errors import Changes, InputError, Remedy, suggest
from arraydash.message import Message
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric
from arraydash.results.weights import DELAY_NOTE, HFSS_SOURCES, code_notes, to_hfss_sources

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beam, Beams, BeamTable
from ..physics.limits import limits_on_grid, lobe_axes
from ..physics.measure import Measurement
from ..physics.mismatch import Scan
from ..physics.tolerance import Trials
from . import remedies, tables
from .metrics import METRICS, TABLE_HEADLINES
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
        Each key ends in its unit. A value is a plain number, or None if there is none.
    warnings : tuple of str
    converged : bool
    weights : complex ndarray, shape (elements,)
        The weights are on the hardware's steps. The strongest is 1, and a failed element's is 0.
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
    """The cost in dB at each step of a search: a pencil beam's SLL, or else the worst excess."""
    measurement: Measurement
    beams: Beams
    """Every beam that was judged, at every frequency."""
    trials: Trials | None
    """The random trials of the beam with the lowest yield."""
    blames_steps: bool = False
    """Whether the beams meet their masks until they are put on the hardware's steps."""
    co_polar: str | None = None
    """The co-polar component: "x", "y", "rhcp" or "lhcp". None if the fields are not known."""
    # What follows is kept so that no plot has to solve the coupling again.
    currents: tuple[Complexes, ...] = ()
    """The current in each mode of each coupled element, shape (modes, elements), at each frequency
    of the design's own beam. Then come those of any sum beam."""
    reflections_db: Floats | None = None
    """Each port's active reflection, shape (elements,)."""
    scan: Scan | None = None
    port_levels: as_built.PortLevels | None = None

    @property
    def beam_table(self) -> BeamTable | None:
        return self.beams.table

    def headlines(self) -> list[str]:
        """Return the keys of the cards. With a beam table, they are the table's."""
        if self.design.describes_table:
            return [key for key in self.metrics if key in TABLE_HEADLINES]
        return super().headlines()

    def proposals(self) -> Iterable[Remedy | None]:
        missed = {each.metric for each in self.missed()}
        return remedies.proposals(
            self.design, self.beams, self.metrics, missed, self.blames_steps, self.trials
        )

    def relaxed_with(self, spare_steps: int) -> Changes:
        return remedies.relaxed_with(self.design, self.beams, spare_steps)

    def radiator(self, beam: Beam | None = None, frequency: int = 0) -> tuple[Array, Complexes]:
        """Return an array and weights that have this result's field and incident power.

        ``beam`` is the design's own or its sum beam, and ``frequency`` indexes its patterns.
        Coupled elements are fed by their ``currents``, so that the coupling is not solved again.
        """
        design, beam = self.design, beam or self.beams.own
        array, weights = as_built.unsolved(design, specify.element(design)), beam.weights
        if frequency:
            ratio = beam.patterns[frequency].mask.freq_ratio
            array = array.at_frequency(ratio)
            weights = weights * specify.feed(design).factors(beam.centre.mask.aim, ratio)
        if not self.currents:
            return array, weights
        first = 0 if beam is self.beams.own else len(self.beams.own.patterns)
        size = np.array([np.linalg.norm(weights)], complex)
        mixing = Sweep.of((1.0,), self.currents[first + frequency][None, ..., None] / size)
        return replace(array, mixing=mixing, has_gain=design.has_dipoles), size

    def directivity_dbi(self, u: Any, v: Any, polarisation: str | None = None) -> Floats:
        """Return the directivity at every pair of these u and v, shape (v, u).

        It is NaN beyond the horizon.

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
        """Return the directivity towards u + jv, with its co- and cross-polar parts if known."""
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
        design, beams = self.design, self.beams
        found: dict[str, Callable[[], Columns]] = {
            "build.csv": partial(tables.build, design, beams.own),
            "excitations.csv": partial(tables.excitations, design, beams.own),
            "pattern.csv": self._pattern,
            "cuts.csv": self._cuts,
            "theta_cuts.csv": self._theta_cuts,
        }
        if math.prod(specify.widths_wl(self.design)) <= MOST_MASKED_WL2:
            found["mask.csv"] = self._mask
        if beams.sum:
            found["sum_build.csv"] = partial(tables.build, design, beams.sum)
            found["sum_excitations.csv"] = partial(tables.excitations, design, beams.sum)
        if beams.table:
            found["beams.csv"] = partial(tables.beams, design, beams.table)
            found["codebook.csv"] = partial(tables.codebook, design, beams.table)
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
        """The array with its coupling, which may take seconds and so is made only for a file."""
        return specify.antenna(self.design)

    def build_notes(self) -> list[str]:
        design = self.design
        where: str = Message("Set {frequency_ghz} for positions in mm.")
        if design.known_frequency_ghz:
            where = f"The positions are for {design.known_frequency_ghz:g} GHz."
        notes = [
            where + " Broadside is along +z. A positive phase is a lead, and an element with no "
            "amplitude is off."
        ]
        if codes := code_notes(design.phase_bits, design.amplitude_step_db, design.phase_codes):
            notes.append(" ".join(codes))
        if design.has_delays:
            notes.append(DELAY_NOTE)
        if design.shares_weights:
            shared = "amplitude and phase" if design.element_steering == "none" else "amplitude"
            notes.append(f"The elements of a subarray share one {shared}.")
        if self.beams.sum:
            notes.append(
                "This table is the difference beam's, and sum_build.csv is the sum beam's."
            )
        if as_built.ports_of(design):
            notes.append("The column “port” has each element's number or name in your own files.")
        if self.beam_table:
            notes.append(
                "This table is one beam's. codebook.csv has the same columns for each beam of the "
                "beam table."
            )
        return notes

    def _mask(self) -> Columns:
        antenna, weights = self.radiator()
        u, v = lobe_axes(antenna.aperture, 8, 40)
        lower_db, upper_db = limits_on_grid(antenna, weights, self.measurement, u, v)
        seen = np.abs(mesh(u, v)) <= 1
        theta, phi = to_polar(mesh(u, v)[seen])
        angles = {"theta_deg": theta.round(6), "phi_deg": phi.round(6)}
        return angles | {"lower_db": lower_db[seen], "upper_db": upper_db[seen]}

    def _steps(self, per_lobe: float, least: int) -> Floats:
        return sines(max(math.ceil(per_lobe * max(specify.widths_wl(self.design))), least))

    def _pattern(self) -> Columns:
        axis = self._steps(4, 50)
        level = self.directivity_dbi(axis, axis)
        points = mesh(axis, axis)[seen := ~np.isnan(level)]
        levels = self.levels_dbi(points) if self.co_polar else {"directivity_dbi": level[seen]}
        return {"u": points.real, "v": points.imag, **levels}

    def cut_planes_deg(self) -> list[float]:
        """Return the φ of each cut against θ: through the peak, each null, and x and y."""
        peak = self.measurement.peak.at
        if way := self.measurement.mask.difference:  # through the null, whose depth it shows
            peak = self.measurement.mask.steer or way
        through: list[Any] = [np.angle(peak, deg=True) if abs(peak) > 1e-5 else 0]
        through += [*(cone.phi_deg for cone, _ in self.measurement.mask.nulls), 0, 90]
        return list(dict.fromkeys(round(float(phi) % 180, 1) % 180 for phi in through))

    def cut_angles_deg(self) -> Floats:
        """Return the θ of each cut. A negative θ lies in the half-plane at φ + 180°."""
        per_degree = max(math.ceil(0.28 * max(specify.widths_wl(self.design))), 4)
        return 90 * sines(90 * per_degree)

    def _theta_cuts(self) -> Columns:
        phi, theta = np.meshgrid(self.cut_planes_deg(), self.cut_angles_deg(), indexing="ij")
        levels = self.levels_dbi(from_polar(theta, phi).ravel())
        return {"theta_deg": theta.ravel().round(9), "phi_deg": phi.ravel().round(9), **levels}

    def _cuts(self) -> Columns:
        """Return the columns of the two cuts through the peak."""
        axis, peak = self._steps(16, 250), self.measurement.peak.at
        return {
            "sine": axis,
            "along_u_dbi": self.directivity_dbi(axis, peak.imag).ravel(),
            "along_v_dbi": self.directivity_dbi(peak.real, axis).ravel(),
        }

    def _tolerance(self) -> Columns:
        assert self.trials
        return {
            "trial": np.arange(self.trials.passes.size) + 1,
            "directivity_dbi": self.trials.directivity_dbi,
            "sidelobe_db": self.trials.sidelobe_db,
        }
