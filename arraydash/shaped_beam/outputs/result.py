"""A solved shaped beam: its arrays, metrics and CSV files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats
from arraydash.arrays.tolerance import percentile_table
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import MEETS_SPEC, Metric
from arraydash.results.weights import HFSS_SOURCES, to_hfss_sources, weight_columns

from ..inputs.design import Design
from ..inputs.specify import built
from ..physics.measure import Measurement
from ..physics.tolerance import Tolerance

_RIPPLE, _LEVEL = "±{:.3f}", "{:.1f}"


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

    METRICS: ClassVar[Mapping[str, Metric]] = {
        "ripple_db": Metric(
            "Ripple",
            "Half the spread round the contour, edge to edge. It passes within 0.01 dB.",
            "dB",
            _RIPPLE,
            True,
        ),
        "sidelobe_db": Metric(
            "Side lobes",
            "The highest level beyond the beam, ±90° included. It passes within 0.1 dB.",
            "dB",
            headline=True,
        ),
        "overshoot_db": Metric(
            "Overshoot",
            "How far the skirts rise above the contour's peak. It passes within 0.1 dB.",
            "dB",
        ),
        "dynamic_range_db": Metric(
            "Amplitude range",
            "The strongest element over the weakest that is in use.",
            "dB",
            _LEVEL,
            True,
        ),
        "beamwidth_deg": Metric("Beamwidth", "At half the peak's power.", "°", _LEVEL, True),
        "total_directivity_dbi": Metric(
            "Directivity in plane",
            "With the element, whose cut is taken to hold all round the array's axis. A beam that "
            "is narrow across the array too has more.",
            "dBi",
            _LEVEL,
            True,
        ),
        "directivity_dbi": Metric(
            "Array factor's directivity", "Its peak, as with isotropic elements.", "dBi", _LEVEL
        ),
        "peak_sidelobe_db": Metric(
            "Side lobes from the peak",
            "The highest lobe beyond the first dips under half power. It needs no contour.",
            "dB",
        ),
        "taper_efficiency_frac": Metric(
            "Taper efficiency", "(Σ|I|)² / (N Σ|I|²): 1 for equal amplitudes.", "", "{:.1%}"
        ),
        **as_built.METRICS,
        "realised_gain_dbi": replace(as_built.METRICS["realised_gain_dbi"], headline=True),
        "min_elements": Metric(
            "Fewest elements", "The least number that can meet the mask.", "", "{}", True
        ),
        "ripple_p50_db": Metric("Median ripple", "With random errors.", "dB", _RIPPLE),
        "ripple_p95_db": Metric("Ripple, 95 %", "95 % of the trials do better.", "dB", _RIPPLE),
        "sidelobe_p50_db": Metric("Median side lobes", "With random errors.", "dB", _LEVEL),
        "sidelobe_p95_db": Metric(
            "Side lobes, 95 %", "95 % of the trials do better.", "dB", _LEVEL
        ),
        "yield_frac": Metric(
            "Yield", "The trials that hold ripple and side lobes.", "", "{:.1%}", True
        ),
        "peak_deg": Metric("Peak direction", "Of the total pattern.", "°", _LEVEL),
        "sidelobe_bound_db": Metric(
            "Side-lobe bound", "Convex method: no excitation within the mask does better.", "dB"
        ),
        "ripple_bound_db": Metric(
            "Ripple bound", "Convex method, ripple out of reach: none does better.", "dB", _RIPPLE
        ),
        "filled_roots": Metric("Filled roots", "Roots off the unit circle.", "", "{}"),
        "iterations": Metric("Iterations", "Newton steps with that many filled roots.", "", "{}"),
        "flip_rank": Metric("Root flips", "The choice used; 1 has the least range.", "", "{}"),
        "meets_spec": MEETS_SPEC,
    }

    excitations: Complexes
    """I_n; the strongest is 1 at 0°."""
    roots: Complexes
    """Of Σ I_n wⁿ."""
    root_path: Complexes | None
    """Iterations by roots."""
    pattern: Measurement
    """At the centre frequency."""
    band: tuple[Measurement, ...]
    ideal: Measurement | None
    """Without coupling, where the array as built differs."""
    other_case: Measurement | None
    """With compensation the other way, or root synthesis beside minimax."""
    flip_ranges_db: Floats | None
    costs: tuple[float, ...]
    cost_title: str
    tolerance: Tolerance | None

    def tables(self) -> dict[str, Callable[[], Columns]]:
        tables: dict[str, Callable[[], Columns]] = {
            "build.csv": self._build,
            "excitations.csv": self._excitations,
            "pattern.csv": self._pattern,
            "roots.csv": self._roots,
        }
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

    def build_notes(self) -> list[str]:
        design = self.design
        unstated = "" if design.known_frequency_ghz else " (no frequency is stated)"
        notes = [
            f"At {design.centre_ghz:g} GHz{unstated}, λ is {LIGHT_MM_GHZ / design.centre_ghz:.5g} "
            "mm. Positions rise towards positive θ, and a phase lead is positive."
        ]
        codes = []
        if design.phase_bits:
            codes.append(f"A phase code counts steps of {360 / 2**design.phase_bits:g}° of lead.")
        if design.amplitude_step_db:
            codes.append(f"An attenuator code counts steps of {design.amplitude_step_db:g} dB.")
        if not self.excitations.all():
            codes.append("An element with no level is off, and terminated.")
        return [*notes, " ".join(codes)] if codes else notes

    def _build(self) -> Columns:
        design, positions = self.design, built(self.design).array.positions_wl
        return {
            "element": np.arange(positions.size) + 1,
            "position_mm": positions * LIGHT_MM_GHZ / design.centre_ghz,
            "position_wl": positions,
            **weight_columns(self.excitations, design.phase_bits, design.amplitude_step_db),
            **as_built.ports_of(design).columns(),
        }

    def _band(self) -> Columns:
        has_contour = self.design.shape != "none"
        return {
            "frequency_ghz": [self.design.centre_ghz * each.freq_ratio for each in self.band],
            "ripple_db": [each.ripple_db if has_contour else None for each in self.band],
            "sidelobe_db": [each.sidelobe_db for each in self.band],
        }

    def _excitations(self) -> Columns:
        return {
            "element": np.arange(self.excitations.size) + 1,
            "amplitude": np.abs(self.excitations),
            "phase_deg": np.angle(self.excitations, deg=True).round(11),
        }

    def _pattern(self) -> Columns:
        theta = self.pattern.theta_deg
        element_db = built(self.design).array.element_db(theta)
        return {"theta_deg": theta, "element_db": element_db, "total_db": self.pattern.total_db}

    def _roots(self) -> Columns:
        roots = self.roots[np.argsort(np.angle(self.roots))]
        return {"radius": np.abs(roots), "psi_deg": np.angle(roots, deg=True)}
