"""A solved shaped beam: its arrays, metrics and CSV files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats
from arraydash.arrays.delays import delay_phase
from arraydash.arrays.tolerance import percentile_table
from arraydash.errors import Changes, Remedy
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric
from arraydash.results.weights import (
    DELAY_NOTE,
    HFSS_SOURCES,
    code_notes,
    to_hfss_sources,
    weight_columns,
)

from ..inputs.design import Design
from ..inputs.specify import built, contour, delays_ps, specify
from ..physics.measure import Measurement
from ..physics.tolerance import Tolerance
from . import metrics, remedies


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved shaped beam. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Plain numbers by key, each ending in its unit; None where there is no value.
    warnings : tuple of str
    converged : bool
    excitations : complex ndarray, shape (elements,)
        I_n, as the wave into each port. The strongest is 1 at 0°, and a lead is positive.

    Examples
    --------
    >>> from arraydash.shaped_beam import Design, solve
    >>> result = solve(Design(elements=24, ripple_db=0.2))
    >>> result.table("excitations.csv")["amplitude"].shape
    (24,)
    """

    METRICS: ClassVar[Mapping[str, Metric]] = metrics.METRICS

    excitations: Complexes
    """The excitations I_n, shape (elements,). The strongest is 1 at 0°."""
    sum_excitations: Complexes | None
    sum_pattern: Measurement | None
    """A difference beam's sum beam, whose levels count from its own peak."""
    roots: Complexes
    """The roots of the array polynomial Σ I_n wⁿ, shape (elements − 1,)."""
    root_path: Complexes | None
    """The roots during root synthesis, shape (iterations, roots)."""
    pattern: Measurement
    """The pattern at the centre frequency. ``band`` has it at every frequency."""
    band: tuple[Measurement, ...]
    ideal: Measurement | None
    """The pattern without coupling, if the array as built differs from the ideal one."""
    other_case: Measurement | None
    """The comparison: the opposite choice of compensation, or root synthesis beside minimax."""
    flip_ranges_db: Floats | None
    costs: tuple[float, ...]
    cost: str
    tolerance: Tolerance | None

    def tables(self) -> dict[str, Callable[[], Columns]]:
        tables: dict[str, Callable[[], Columns]] = {
            "build.csv": partial(self._build, self.excitations),
            "excitations.csv": partial(self._excitations, self.excitations),
            "pattern.csv": self._pattern,
            "roots.csv": self._roots,
            "mask.csv": self._mask,
        }
        if self.sum_excitations is not None:
            tables["sum_build.csv"] = partial(self._build, self.sum_excitations)
            tables["sum_excitations.csv"] = partial(self._excitations, self.sum_excitations)
        if tolerance := self.tolerance:
            tables["tolerance.csv"] = partial(
                percentile_table, tolerance.theta_deg, tolerance.percentiles_db
            )
        if len(self.band) > 1 or self.design.is_coupled:
            tables["band.csv"] = self._band
        return tables | as_built.tables(built(self.design).array, self.excitations)

    def files(self) -> dict[str, Callable[[], bytes]]:
        deck = as_built.files(built(self.design).array, self.excitations, self.design.centre_ghz)
        ports = as_built.ports_of(self.design)
        return {HFSS_SOURCES: partial(to_hfss_sources, self.excitations, ports), **deck}

    def proposals(self) -> Iterable[Remedy | None]:
        missed = {each.metric for each in self.missed()}
        return remedies.proposals(self.design, self.band, self.metrics, missed)

    def relaxed_with(self, spare_steps: int) -> Changes:
        """Keep the transitions, since automatic ones would narrow as the side-lobe limit rises."""
        return remedies.stated_transitions(specify(self.design).transitions_deg)

    def build_notes(self) -> list[str]:
        design = self.design
        unstated = "" if design.known_frequency_ghz else " (no frequency is stated)"
        notes = [
            f"At {design.centre_ghz:g} GHz{unstated}, λ is {LIGHT_MM_GHZ / design.centre_ghz:.5g} "
            "mm. Positions rise towards positive θ, and a phase lead is positive."
        ]
        codes = code_notes(design.phase_bits, design.amplitude_step_db, design.phase_codes)
        if not self.excitations.all():
            codes.append("An element with no level is off, and terminated.")
        if design.has_delays:
            codes.append(DELAY_NOTE)
        if self.sum_excitations is not None:
            codes.append(
                "This table is the difference beam's, and sum_build.csv is the sum beam's."
            )
        return [*notes, " ".join(codes)] if codes else notes

    def _build(self, weights: Complexes) -> Columns:
        design, positions = self.design, built(self.design).array.positions_wl
        steps = design.phase_bits, design.amplitude_step_db, design.phase_codes
        return {
            "element": np.arange(positions.size) + 1,
            "position_mm": positions * LIGHT_MM_GHZ / design.centre_ghz,
            "position_wl": positions,
            **weight_columns(weights, *steps, delay_phase(delays_ps(design), design.centre_ghz)),
            **as_built.ports_of(design).columns(),
            **self._delays(),
        }

    def _delays(self) -> Columns:
        delays = delays_ps(self.design)
        return {} if delays is None else {"delay_ps": delays.round(6)}

    def _mask(self) -> Columns:
        """Return the limits at the centre frequency.

        The shaped region has both, and a skirt none.
        """
        design, pattern = self.design, self.pattern
        theta = pattern.theta_deg
        lower_db, upper_db = np.full(theta.size, np.nan), pattern.limit_db.copy()
        if design.has_contour:
            inside = np.isin(theta, pattern.shaped_deg)
            wanted_db = contour(design)(theta[inside])
            lower_db[inside], upper_db[inside] = (
                wanted_db - design.ripple_db,
                wanted_db + design.ripple_db,
            )
        columns = {
            "theta_deg": theta,
            "phi_deg": 0 * theta,
            "lower_db": lower_db,
            "upper_db": upper_db,
        }
        return (
            columns
            if np.isnan(pattern.floor_db).all()
            else columns | {"floor_db": pattern.floor_db}
        )

    def _band(self) -> Columns:
        has_contour = self.design.has_contour
        return {
            "frequency_ghz": [self.design.centre_ghz * each.freq_ratio for each in self.band],
            "ripple_db": [each.ripple_db if has_contour else None for each in self.band],
            "sidelobe_db": [each.sidelobe_db for each in self.band],
        }

    def _excitations(self, weights: Complexes) -> Columns:
        return {
            "element": np.arange(weights.size) + 1,
            "amplitude": np.abs(weights),
            "phase_deg": np.angle(weights, deg=True).round(11),
            **self._delays(),
        }

    def _pattern(self) -> Columns:
        theta = self.pattern.theta_deg
        element_db = built(self.design).array.element_db(theta)
        columns = {"theta_deg": theta, "element_db": element_db, "total_db": self.pattern.total_db}
        return columns | {"sum_db": self.sum_pattern.total_db} if self.sum_pattern else columns

    def _roots(self) -> Columns:
        roots = self.roots[np.argsort(np.angle(self.roots))]
        return {"radius": np.abs(roots), "psi_deg": np.angle(roots, deg=True)}
