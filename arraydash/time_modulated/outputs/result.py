"""A solved time-modulated array: its arrays, metrics and CSV files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ, Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.errors import Remedy
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import MEETS_SPEC, Metric
from arraydash.results.weights import HFSS_SOURCES, to_hfss_sources

from ..inputs import specify
from ..inputs.design import Design
from ..physics.measure import Beams, Spectrum
from ..physics.recipe import Recipe
from ..physics.region import Map, Region
from ..physics.switching import Timing
from ..physics.tolerance import Trials
from . import remedies

_TENTHS, _SHARE = "{:.1f}", "{:.1%}"
_RECIPE = "Three elements: the paper's recipe, over all listed harmonics."
_TRUE = "Three elements: where the true patterns stop passing, along φ₂ = φ₃/2."
_MAIN = "Of the target harmonic, or else of the carrier"
_ROUNDED = "The figure after every edge is rounded to the nearest tick of the clock."


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved time-modulated array. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Plain numbers by key, each ending in its unit; None where there is no value.
    warnings : tuple of str
    converged : bool

    Examples
    --------
    >>> from arraydash.time_modulated import Design, solve
    >>> result = solve(Design())
    >>> result.table("sequence.csv")["duty_frac"].shape
    (3,)
    """

    METRICS: ClassVar[Mapping[str, Metric]] = {
        "carrier_sidelobe_db": Metric(
            "Carrier SLL",
            "The highest beyond the main lobe's minima, ±90° included. It passes within 0.1 dB.",
            "dB",
            _TENTHS,
            True,
        ),
        "sideband_level_db": Metric(
            "Sideband level",
            "The highest at any angle and any harmonic, listed or not, from the carrier's peak.",
            "dB",
            _TENTHS,
            True,
        ),
        "sideband_harmonic": Metric("Highest sideband", "The harmonic that has it.", "", "{}"),
        "sideband_power_frac": Metric(
            "Sideband power",
            "The share of the radiated power outside the carrier: of isotropic elements, or of "
            "coupled ones in this plane.",
            "",
            _SHARE,
            True,
        ),
        "switch_efficiency_frac": Metric(
            "Switch efficiency", "The radiated power over that with every switch on.", "", _SHARE
        ),
        "shortest_frac": Metric(
            "Shortest pulse or gap",
            "As a fraction of the period: what the switch must follow.",
            "",
            "{:.3g}",
        ),
        "suppression_db": Metric(
            "Suppression",
            "How far the sidebands are below those of pulses that start together, without errors.",
            "dB",
            _TENTHS,
            True,
        ),
        "target_peak_deg": Metric("Target's peak", "Of the target harmonic.", "°", _TENTHS, True),
        "target_level_db": Metric("Target's level", "From the carrier's peak.", "dB", _TENTHS),
        "target_sidelobe_db": Metric(
            "Harmonic SLL", "From the steered harmonic's own peak.", "dB", _TENTHS, True
        ),
        "grating_lobe_db": Metric(
            "Grating lobe", "The strongest in view, from its own harmonic's peak.", "dB", _TENTHS
        ),
        "beamwidth_deg": Metric("Beamwidth", f"{_MAIN}, at half power.", "°", _TENTHS),
        "peak_sidelobe_db": Metric("Side lobes from the peak", f"{_MAIN}.", "dB", _TENTHS),
        "total_directivity_dbi": Metric(
            "Directivity",
            f"{_MAIN}, alone, with the element's pattern in this plane.",
            "dBi",
            _TENTHS,
        ),
        **as_built.METRICS,
        "shift_deg": Metric(
            "Beam shift", "The most that the errors move a listed harmonic.", "°", _TENTHS, True
        ),
        "lobe_ratio": Metric(
            "Lobe ratio",
            "The least of the listed harmonics; none if there is no second lobe.",
            headline=True,
        ),
        "phi3_min_deg": Metric("Least φ₃, paper", _RECIPE, "°", _TENTHS),
        "phi3_max_deg": Metric("Greatest φ₃, paper", _RECIPE, "°", _TENTHS),
        "phi2_half_band_deg": Metric(
            "φ₂ band, paper", "How far φ₂ may lie from φ₃/2.", "°", "±{:.1f}"
        ),
        "fibre_tolerance_mm": Metric(
            "Fibre tolerance",
            "The recipe's smaller limit of φ₃, as a length of the third fibre; none if the "
            "array fails with no error.",
            "mm",
            "±{:.2f}",
            True,
        ),
        "true_phi3_min_deg": Metric("Least φ₃, true", _TRUE, "°", _TENTHS),
        "true_phi3_max_deg": Metric("Greatest φ₃, true", _TRUE, "°", _TENTHS),
        "yield_frac": Metric(
            "Yield",
            "The trials that hold the task's goals: for a given sequence, shift and lobe ratio.",
            "",
            _SHARE,
            True,
        ),
        "yield_sigma_frac": Metric("Yield's uncertainty", "One standard error.", "", "±{:.2%}"),
        "period_ticks": Metric("Ticks in a period", "The nearest whole number.", "", "{}"),
        "clocked_switching_khz": Metric(
            "Clocked switching", "The frequency that this number gives.", "kHz", "{:.6g}"
        ),
        "clocked_carrier_sidelobe_db": Metric("Carrier SLL, clocked", _ROUNDED, "dB"),
        "clocked_target_sidelobe_db": Metric("Harmonic SLL, clocked", _ROUNDED, "dB"),
        "clocked_pointing_deg": Metric(
            "Beam shift, clocked",
            "The most that the errors and the rounding together move a listed harmonic.",
            "°",
        ),
        "clocked_lobe_ratio": Metric("Lobe ratio, clocked", _ROUNDED),
        "clocked_sideband_level_db": Metric("Sidebands, clocked", _ROUNDED, "dB", _TENTHS, True),
        "clocked_sideband_power_frac": Metric("Clocked sideband power", _ROUNDED, "", _SHARE),
        "clocked_shift_deg": Metric(
            "Clocked shift", "The most that the rounding moves a drawn harmonic's peak.", "°"
        ),
        "measured_rms_db": Metric(
            "Measured less computed",
            "The rms, where a computed harmonic is within 20 dB of its own peak.",
            "dB",
        ),
        "meets_spec": MEETS_SPEC,
    }

    timing: Timing
    """The final sequence."""
    clocked: Timing | None
    beams: Beams
    aims_deg: Floats
    """Where each of the beams peaks without errors and without re-timing."""
    spectrum: Spectrum
    judged: tuple[int, ...]
    """The listed harmonics that have a beam: the order of the recipe and of the maps."""
    recipe: Recipe | None
    region: Region | None
    trials: Trials | None
    measured_reference_db: float
    costs: tuple[float, ...]
    """The sideband level in dB at the start of the suppression, and after each descent."""

    def proposals(self) -> Iterable[Remedy | None]:
        return remedies.proposals(self.design, {each.metric for each in self.missed()})

    def tables(self) -> dict[str, Callable[[], Columns]]:
        tables: dict[str, Callable[[], Columns]] = {
            "build.csv": self._build,
            "sequence.csv": self._sequence,
            "patterns.csv": self._patterns,
            "harmonics.csv": self._harmonics,
            "spectrum.csv": self._spectrum,
        }
        if self.region:
            tables["region.csv"] = partial(_region, self.region.island)
        if self.clocked:
            tables["ticks.csv"] = partial(_ticks, self.clocked, self.metrics["period_ticks"])
        return tables | as_built.tables(specify.line(self.design).model, self.main_weights())

    def files(self) -> dict[str, Callable[[], bytes]]:
        weights, design = self.main_weights(), self.design
        if not weights.any():
            return {}
        deck = as_built.files(specify.line(design).model, weights, design.frequency_ghz)
        return {HFSS_SOURCES: partial(to_hfss_sources, weights, as_built.ports_of(design)), **deck}

    def main_weights(self) -> Complexes:
        """The waves into the elements at the target harmonic, or else at the carrier."""
        built = self.clocked or self.timing
        return specify.array(self.design).weights(built, [self.design.main_harmonic])[0]

    def build_notes(self) -> list[str]:
        design = self.design
        clock = f", on a clock of {design.clock_mhz:g} MHz" if design.clock_mhz else ""
        return [
            f"A row for each pulse, at {design.frequency_ghz:g} GHz. The sequence repeats every "
            f"{self._period_us:.6g} µs{clock}. A pulse that goes off before it goes on runs over "
            "the end of the period."
        ]

    @property
    def _period_us(self) -> float:
        return 1e3 / self.metrics.get("clocked_switching_khz", self.design.switching_khz)

    def _build(self) -> Columns:
        timing, design, period = self.clocked or self.timing, self.design, self._period_us
        positions_mm = specify.line(design).model.positions_wl * LIGHT_MM_GHZ / design.frequency_ghz
        start = np.where(timing.switched, timing.start, 0)
        stop = start + timing.duty
        columns = {
            "element": timing.element + 1,
            "position_mm": positions_mm[timing.element],
            "on_us": period * start,
            "off_us": period * (stop - (stop > 1 + 1e-12)),
            "width_us": period * timing.duty,
            **as_built.ports_of(design).columns(elements=timing.element),
        }
        if self.clocked:
            ticks = self.metrics["period_ticks"] / period
            columns |= {f"{n}_ticks": np.rint(columns[f"{n}_us"] * ticks) for n in ("on", "off")}
        return columns

    def _sequence(self) -> Columns:
        timing = self.timing
        return {"element": timing.element + 1, "start_frac": timing.start, "duty_frac": timing.duty}

    def _patterns(self) -> Columns:
        theta, count = self.beams.theta_deg, len(self.beams.harmonics)
        return {
            "harmonic": np.repeat(self.beams.harmonics, theta.size),
            "theta_deg": np.tile(theta.round(10), count),
            "power_db": self.beams.power_db.ravel(),
            "element_db": np.tile(power_db(specify.line(self.design).gains), count),
        }

    def _harmonics(self) -> Columns:
        beams, listed = self.beams, specify.listed(self.design) or (0,)
        rows = [beams.harmonics.index(h) for h in listed]
        names = ("peak_deg", "level_db", "af_main_deg", "af_second_deg", "lobe_ratio")
        columns = {"harmonic": np.array(listed)} | {n: getattr(beams, n)[rows] for n in names}
        columns["shift_deg"] = (beams.peak_deg - self.aims_deg)[rows].round(5)
        if self.recipe:
            for name in ("phi3_min_deg", "phi3_max_deg"):
                limits = dict(zip(self.judged, getattr(self.recipe, name), strict=True))
                columns[name] = np.array([limits.get(h, np.nan) for h in listed])
        return columns

    def _spectrum(self) -> Columns:
        own = self.spectrum
        return {"harmonic": own.harmonics, "power_frac": own.power_frac, "level_db": own.level_db}


def _region(island: Map) -> Columns:
    a_deg, b_deg = np.meshgrid(island.a_deg, island.b_deg)
    return {
        "phi_a_deg": a_deg.ravel(),
        "phi_b_deg": b_deg.ravel(),
        "passes": island.outcome.passes.astype(int),
        "shift_deg": island.outcome.shift_deg.max(axis=0),
        "lobe_ratio": island.outcome.lobe_ratio.min(axis=0),
    }


def _ticks(clocked: Timing, period: int) -> Columns:
    return {
        "element": clocked.element + 1,
        "start_ticks": np.rint(clocked.start * period).astype(int),
        "duty_ticks": np.rint(clocked.duty * period).astype(int),
        "period_ticks": np.full(clocked.element.size, period),
    }
