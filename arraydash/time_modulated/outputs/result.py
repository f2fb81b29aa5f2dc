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
from arraydash.results.solution import Metric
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
_RECIPE = (
    "For three elements, the formula of Giovannini et al. gives this limit on the third element's "
    "phase error, over all listed harmonics."
)
_TRUE = (
    "For three elements, the computed patterns stop passing at this phase error of the third "
    "element, with φ₂ = φ₃/2."
)
_MAIN = "The beam is the target harmonic, or the carrier if there is no target."
_ROUNDED = "after every edge is rounded to the nearest tick of the clock"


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
            "This is the carrier's highest level outside its main lobe, including ±90°. It may "
            "exceed its limit by 0.1 dB.",
            "dB",
            _TENTHS,
            True,
        ),
        "sideband_level_db": Metric(
            "Sideband level",
            "This is the highest level of any harmonic, listed or not, at any angle. It is "
            "relative to the carrier's peak.",
            "dB",
            _TENTHS,
            True,
        ),
        "sideband_harmonic": Metric(
            "Highest sideband", "This harmonic has the highest sideband level.", "", "{}"
        ),
        "sideband_power_frac": Metric(
            "Sideband power",
            "The harmonics carry this share of the radiated power. It is computed for isotropic "
            "elements, or for coupled elements in the plane of their patterns.",
            "",
            _SHARE,
            True,
        ),
        "switch_efficiency_frac": Metric(
            "Switch efficiency",
            "The array radiates this share of the power that it would radiate with every switch "
            "on.",
            "",
            _SHARE,
        ),
        "shortest_frac": Metric(
            "Shortest pulse or gap",
            "The switches must make a pulse or a gap as short as this fraction of the period.",
            "",
            "{:.3g}",
        ),
        "suppression_db": Metric(
            "Suppression",
            "The sideband level is this far below that of pulses that all start together. Both are "
            "computed without phase errors.",
            "dB",
            _TENTHS,
            True,
        ),
        "target_peak_deg": Metric(
            "Harmonic direction",
            "The target harmonic peaks at this angle from broadside.",
            "°",
            _TENTHS,
            True,
        ),
        "target_level_db": Metric(
            "Harmonic level",
            "The target harmonic peaks at this level, relative to the carrier's peak.",
            "dB",
            _TENTHS,
        ),
        "target_sidelobe_db": Metric(
            "Harmonic SLL",
            "The steered harmonic has this side-lobe level, relative to its own peak.",
            "dB",
            _TENTHS,
            True,
        ),
        "grating_lobe_db": Metric(
            "Grating lobe",
            "The strongest visible grating lobe has this level, relative to the peak of its own "
            "harmonic.",
            "dB",
            _TENTHS,
        ),
        "beamwidth_deg": Metric(
            "Beamwidth (HPBW)",
            f"The beam is this wide at half its peak power. {_MAIN}",
            "°",
            _TENTHS,
        ),
        "peak_sidelobe_db": Metric(
            "SLL from the peak",
            f"The beam has this side-lobe level, relative to its own peak. {_MAIN}",
            "dB",
            _TENTHS,
        ),
        "total_directivity_dbi": Metric(
            "Directivity (one cut)",
            "This directivity counts the power of one beam alone, and includes the element's cut. "
            f"{_MAIN}",
            "dBi",
            _TENTHS,
        ),
        **as_built.METRICS,
        "shift_deg": Metric(
            "Beam shift",
            "The known phase errors move the peak of a listed harmonic by at most this angle.",
            "°",
            _TENTHS,
            True,
        ),
        "lobe_ratio": Metric(
            "Lobe ratio",
            "This is the smallest power ratio of the main lobe to the second-highest lobe, over "
            "the listed harmonics. It has no value if there is no second lobe.",
            headline=True,
        ),
        "phi3_min_deg": Metric("Lowest φ₃, by formula", _RECIPE, "°", _TENTHS),
        "phi3_max_deg": Metric("Highest φ₃, by formula", _RECIPE, "°", _TENTHS),
        "phi2_half_band_deg": Metric(
            "φ₂ range, by formula",
            "By the same formula, the second element's phase error may lie this far from φ₃/2.",
            "°",
            "±{:.1f}",
        ),
        "fibre_tolerance_mm": Metric(
            "Fibre tolerance",
            "The third fibre's length may be wrong by this much, which is the formula's tighter "
            "limit on φ₃. It has no value if the array fails without any error.",
            "mm",
            "±{:.2f}",
            True,
        ),
        "true_phi3_min_deg": Metric("Lowest φ₃, computed", _TRUE, "°", _TENTHS),
        "true_phi3_max_deg": Metric("Highest φ₃, computed", _TRUE, "°", _TENTHS),
        "yield_frac": Metric(
            "Yield",
            "This share of the random trials meets the task's requirements. For a given sequence, "
            "those are the pointing tolerance and the lobe ratio.",
            "",
            _SHARE,
            True,
        ),
        "yield_sigma_frac": Metric(
            "Yield's uncertainty",
            "The yield has this standard error, because the number of trials is finite.",
            "",
            "±{:.2%}",
        ),
        "period_ticks": Metric(
            "Ticks per period",
            "The period is rounded to this whole number of clock ticks.",
            "",
            "{}",
        ),
        "clocked_switching_khz": Metric(
            "Modulation frequency, clocked",
            "That whole number of ticks gives this modulation frequency.",
            "kHz",
            "{:.6g}",
        ),
        "clocked_carrier_sidelobe_db": Metric(
            "Carrier SLL, clocked", f"The carrier has this side-lobe level {_ROUNDED}.", "dB"
        ),
        "clocked_target_sidelobe_db": Metric(
            "Harmonic SLL, clocked",
            f"The steered harmonic has this side-lobe level {_ROUNDED}.",
            "dB",
        ),
        "clocked_pointing_deg": Metric(
            "Beam shift, clocked",
            "The phase errors and the rounding to the clock together move a listed harmonic by at "
            "most this angle.",
            "°",
        ),
        "clocked_lobe_ratio": Metric(
            "Lobe ratio, clocked", f"The listed harmonics have at least this lobe ratio {_ROUNDED}."
        ),
        "clocked_sideband_level_db": Metric(
            "Sideband level, clocked",
            f"The sidebands reach this level {_ROUNDED}.",
            "dB",
            _TENTHS,
            True,
        ),
        "clocked_sideband_power_frac": Metric(
            "Sideband power, clocked",
            f"The harmonics carry this share of the power {_ROUNDED}.",
            "",
            _SHARE,
        ),
        "clocked_shift_deg": Metric(
            "Shift from rounding",
            "Rounding to the clock alone moves the peak of a drawn harmonic by at most this angle.",
            "°",
        ),
        "measured_rms_db": Metric(
            "Measured − computed, rms",
            "The measured patterns differ from the computed ones by this rms, over the angles "
            "where a computed harmonic is within 20 dB of its own peak.",
            "dB",
        ),
    }

    timing: Timing
    """The final sequence."""
    clocked: Timing | None
    beams: Beams
    aims_deg: Floats
    """Where each of the beams peaks without errors and without re-timing."""
    spectrum: Spectrum
    judged: tuple[int, ...]
    """The listed harmonics that have a beam, in the order of ``recipe`` and of the maps."""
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
        """Return the waves into the elements at the target harmonic or the carrier, shape
        (elements,).
        """
        built = self.clocked or self.timing
        return specify.array(self.design).weights(built, [self.design.main_harmonic])[0]

    def build_notes(self) -> list[str]:
        design = self.design
        clock = f", on a clock of {design.clock_mhz:g} MHz" if design.clock_mhz else ""
        return [
            f"Each row is one pulse, and the positions are for {design.frequency_ghz:g} GHz. The "
            f"sequence repeats every {self._period_us:.6g} µs{clock}. If a pulse's off time comes "
            "before its on time, it runs over the end of the period."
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
            "off_us": period * np.where(stop > 1 + 1e-12, stop - 1, stop),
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
