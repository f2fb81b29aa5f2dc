"""A solved MIMO emission: its phases, metrics and files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ, Floats
from arraydash.arrays.factor import power_db
from arraydash.errors import Remedy
from arraydash.inputs.wording import typeset
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric

from ..inputs.design import Design
from ..inputs.specify import built, scale_of
from ..physics import pcfm
from ..physics.measure import Measurement
from . import remedies, sigmf, verdict

_LEVEL, _SIZE = "{:.1f}", "{:.4g}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved MIMO emission. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Each key ends in its unit. A value is a plain number, or None if there is none.
    warnings : tuple of str
    converged : bool
    phase_deg : ndarray, shape (elements, samples)
        The phase of each element's waveform at each sample, in degrees.

    Examples
    --------
    >>> from arraydash.mimo_emission import Design, solve
    >>> result = solve(Design(iterations=5))
    >>> result.metrics["samples"]
    250
    """

    METRICS: ClassVar[Mapping[str, Metric]] = {
        "pcfm_null_peak_db": Metric(
            "Null depth",
            "This is the highest level in any null of the transmitted PCFM waveform, without "
            "channel errors. 0 dB is the same energy spread evenly over all directions and the "
            "bandwidth.",
            "dB",
            _LEVEL,
            True,
        ),
        "null_p95_db": Metric(
            "Null depth with errors",
            "With random channel errors, 95 % of the trials reach this null depth.",
            "dB",
            _LEVEL,
            True,
        ),
        "ideal_null_peak_db": Metric(
            "Null depth, uncoupled",
            "The same waveforms would reach this null depth on an array without coupling.",
            "dB",
            _LEVEL,
        ),
        "collection_null_peak_db": Metric(
            "Null at the AWG rate",
            "The I/Q files for your generators reach this null depth, with their aliasing and "
            "rounding.",
            "dB",
            _LEVEL,
            True,
        ),
        "frp_percent": Metric(
            "Reactive power",
            "This share of the power goes into invisible space, and so returns to the amplifiers. "
            "It is the fractional reactive power (FRP).",
            "%",
            headline=True,
        ),
        "psl_db": Metric(
            "Range side lobes",
            "This is the highest autocorrelation side lobe of any beamlet, at delays of 3/B or "
            "more.",
            "dB",
            _LEVEL,
            True,
        ),
        "level_error_db": Metric(
            "Level error",
            "The beamlets' levels differ from the wanted levels by this much, peak to peak.",
            "dB",
            headline=True,
        ),
        "cost_j": Metric(
            "Spectrum error",
            "This is the cost J of McCormick et al. It runs from 0 to 2, and says how far the "
            "beams' spectra are from the wanted ones.",
            "",
            "{:.3f}",
            True,
        ),
        "null_p50_db": Metric(
            "Median null depth",
            "With random channel errors, half of the trials reach this null depth.",
            "dB",
            _LEVEL,
        ),
        "max_amplitude_sigma_db": Metric(
            "Amplitude error allowed",
            "With this rms amplitude error and the phase error allowed, 95 % of the trials keep "
            "the required null depth.",
            "dB",
            "{:.2g}",
        ),
        "max_phase_sigma_deg": Metric(
            "Phase error allowed",
            "This rms phase error goes with the amplitude error allowed. The two have the ratio of "
            "your stated errors, or else they fill the nulls equally.",
            "°",
            "{:.2g}",
        ),
        "null_peak_db": Metric(
            "Null depth of the samples",
            "The phase samples alone have this null depth. Alternating projections null these "
            "samples, but no transmitter sends them.",
            "dB",
            _LEVEL,
        ),
        "iq_null_peak_db": Metric(
            "Null depth of the I/Q file",
            "The SigMF recording that holds all elements reaches this null depth.",
            "dB",
            _LEVEL,
        ),
        "pcfm_frp_percent": Metric(
            "Reactive power, as sent",
            "The transmitted PCFM waveform has this fractional reactive power, within the sampled "
            "band.",
            "%",
        ),
        "peak_level_db": Metric(
            "Strongest beamlet",
            "The strongest beamlet has this level. All the power in one focused beam would be 0 "
            "dB.",
            "dB",
        ),
        "beamwidth_deg": Metric(
            "Beamwidth (HPBW)",
            "The strongest beam is this wide at half its peak power.",
            "°",
            _LEVEL,
        ),
        "peak_sidelobe_db": Metric(
            "SLL from the peak",
            "This is the highest lobe outside all of the beams, relative to the pattern's peak.",
            "dB",
            _LEVEL,
        ),
        "grating_lobe_db": Metric(
            "Grating lobe",
            "This is the strongest grating lobe at the centre frequency, relative to its own beam. "
            "It must be under −10 dB if the verdict is strict or the design has any other "
            "requirement.",
            "dB",
            _LEVEL,
        ),
        "band_grating_lobe_db": Metric(
            "Grating lobe in the band",
            "This is the strongest grating lobe at the top of the band, relative to its own beam. "
            "A strict verdict requires it to be under −10 dB.",
            "dB",
            _LEVEL,
        ),
        "total_directivity_dbi": Metric(
            "Directivity (one cut)",
            "This directivity is averaged over the pulse and includes the element. The pattern is "
            "assumed to hold all round the array's axis.",
            "dBi",
            _LEVEL,
        ),
        "reflected_power_frac": as_built.METRICS["reflected_power_frac"],
        "coupling_misfit_frac": as_built.METRICS["coupling_misfit_frac"],
        "beamlet_limit": Metric(
            "Beamlet limit",
            "A beamlet's main lobe stays in visible space up to this |sin θ|.",
            "",
            "{:.3f}",
        ),
        "samples": Metric(
            "Samples", "Each element's waveform has this many phase samples, N.", "", "{}"
        ),
        "spacing_mm": Metric(
            "Spacing",
            "Neighbouring elements are this far apart, on average if the spacing is uneven.",
            "mm",
            _SIZE,
        ),
        "pulse_us": Metric(
            "Pulse length", "The transmitted pulse of N − 1 chips lasts this long.", "µs", _SIZE
        ),
        "bandwidth_ghz": Metric(
            "Bandwidth",
            "This bandwidth B holds 98 % of the power of the default Gaussian spectrum.",
            "GHz",
            _SIZE,
        ),
        "sample_rate_ghz": Metric(
            "Chip rate", "The phase samples follow each other at this rate.", "GHz", _SIZE
        ),
    }

    phase_deg: Floats
    """The phases as exported, shape (elements, samples)."""
    costs: Floats
    """The cost J of the starting waveforms, and then after each iteration."""
    null_costs: Floats
    """The cost H, shape (iterations, RUWO steps). The refined method has one row of null energy."""
    emission: Measurement
    trials_db: Floats
    """The null depth in each trial of the channel errors."""
    iq_peaks_db: tuple[float, ...] = ()
    """The depth of each null in the recording of all elements."""

    def proposals(self) -> Iterable[Remedy | None]:
        return remedies.proposals(self.design, {each.metric for each in self.missed()})

    def build_notes(self) -> list[str]:
        design, metrics = self.design, self.metrics
        pulse = (
            f"Each element sends {metrics['samples'] - 1} chips of "
            f"chips.csv at {1e3 * metrics['sample_rate_ghz']:.6g} MHz, "
            f"with {design.shaping} shaping. The pulse lasts "
            f"{metrics['pulse_us']:.4g} µs at constant amplitude, on a "
            f"carrier of {design.frequency_ghz:g} GHz."
        )
        if design.iq_rate_ghz:
            pulse += (
                " The SigMF Collection holds it as I/Q samples at "
                f"{1e3 * design.iq_rate_ghz:.10g} MHz."
            )
        if metrics.get("max_phase_sigma_deg") is None:
            return [pulse]
        depth = typeset(f"For a null of {design.null_depth_db:g} dB in 95 % of the transmitters")
        return [pulse, f"{depth}, calibrate the channels to {verdict.calibration_words(metrics)}."]

    def tables(self) -> dict[str, Callable[[], Columns]]:
        tables: dict[str, Callable[[], Columns]] = {
            "build.csv": self._build,
            "beamlets.csv": self._beamlets,
        }
        if self.design.nulls:
            tables["nulls.csv"] = self._nulls
        tables |= {
            "waveforms.csv": self._waveforms,
            "chips.csv": self._chips,
            "elements.csv": self._elements,
            "pattern.csv": self._pattern,
            "ambiguity.csv": self._ambiguity,
            "cost.csv": lambda: {"iteration": np.arange(self.costs.size), "cost_j": self.costs},
        }
        if self.design.nulls and self.design.method == "paper":
            tables["null_cost.csv"] = self._null_costs
        if self.trials_db.size:
            trials = np.arange(self.trials_db.size) + 1
            tables["trials.csv"] = lambda: {"trial": trials, "pcfm_null_peak_db": self.trials_db}
        if self.design.is_coupled:
            tables["ports.csv"] = self._ports
        return tables

    def files(self) -> dict[str, Callable[[], bytes]]:
        design = self.design
        files = sigmf.files(design, self.phase_deg)
        if design.has_dipoles:
            sent = pcfm.Signal.continuous(np.radians(self.phase_deg), design.shaping)
            at_centre = sent.at(np.zeros(1))[0].astype(complex)
            weights = at_centre / (np.abs(at_centre).max() or 1)
            files |= as_built.files(built(design).array, weights, design.frequency_ghz)
        return files

    def _positions_mm(self) -> Floats:
        return built(self.design).array.positions_wl * LIGHT_MM_GHZ / self.design.frequency_ghz

    def _build(self) -> Columns:
        steps = pcfm.steps(np.radians(self.phase_deg))
        offset_ghz = steps / (2 * np.pi) * self.metrics["sample_rate_ghz"]
        columns = {
            **self._elements(),
            "mean_frequency_ghz": self.design.frequency_ghz + offset_ghz.mean(axis=1),
            "rms_deviation_mhz": 1e3 * offset_ghz.std(axis=1),
        }
        if self.emission.reflected is not None:
            columns["active_reflection_db"] = power_db(self.emission.reflected)
        return columns | as_built.ports_of(self.design).columns()

    def _ports(self) -> Columns:
        shares, count = self.emission.reflected, self.design.elements
        return {
            "element": np.arange(count) + 1,
            "position_wl": built(self.design).array.positions_wl,
            "active_reflection_db": np.full(count, np.nan) if shares is None else power_db(shares),
        }

    def _waveforms(self) -> Columns:
        element, sample = np.indices(self.phase_deg.shape).reshape(2, -1)
        return {"element": element + 1, "sample": sample, "phase_deg": self.phase_deg.ravel()}

    def _chips(self) -> Columns:
        steps, chip_us = pcfm.steps(np.radians(self.phase_deg)), scale_of(self.design).chip_us
        element, chip = np.indices(steps.shape).reshape(2, -1)
        offset_ghz = steps.ravel() / (2 * np.pi) * self.metrics["sample_rate_ghz"]
        return {
            "element": element + 1,
            "start_us": chip * chip_us,
            "step_deg": np.degrees(steps).round(6).ravel(),
            "frequency_ghz": self.design.frequency_ghz + offset_ghz,
        }

    def _elements(self) -> Columns:
        index = np.arange(self.design.elements)
        return {
            "element": index + 1,
            "position_mm": self._positions_mm(),
            "start_phase_deg": self.phase_deg[:, 0],
        }

    def _beamlets(self) -> Columns:
        found = self.emission.beamlets
        return {
            "sin_theta": found.sines,
            "theta_deg": np.degrees(np.arcsin(found.sines)),
            "wanted_db": found.wanted_db,
            "level_db": found.level_db,
            "psl_db": found.psl_db,
        }

    def _nulls(self) -> Columns:
        freqs = np.array([null.region.freqs for null in self.design.nulls]).T
        sines = np.array([null.region.sines for null in self.design.nulls]).T
        edges = {
            "freq_ratio_{}": freqs,
            "sin_{}": sines,
            "frequency_{}_ghz": freqs * self.design.frequency_ghz,
            "theta_{}_deg": np.degrees(np.arcsin(sines)),
        }
        return {
            name.format(end): values
            for name, pair in edges.items()
            for end, values in zip(("min", "max"), pair, strict=True)
        } | {
            "null_peak_db": [null.samples.peak_db for null in self.emission.nulls],
            "pcfm_null_peak_db": [null.pcfm.peak_db for null in self.emission.nulls],
            "iq_null_peak_db": list(self.iq_peaks_db),
        }

    def _pattern(self) -> Columns:
        return {"sin_theta": self.emission.sines.round(9), "level_db": self.emission.pattern_db}

    def _ambiguity(self) -> Columns:
        centres = [beam.sin_theta for beam in self.design.beams]
        betas = self.emission.zero_delay_sines
        return {
            "sin_theta": np.repeat(centres, betas.size),
            "sin_beta": np.tile(betas.round(12), len(centres)),
            "zero_delay_db": self.emission.zero_delay_db.ravel(),
        }

    def _null_costs(self) -> Columns:
        iteration, step = np.indices(self.null_costs.shape).reshape(2, -1) + 1
        return {"iteration": iteration, "step": step, "cost_h": self.null_costs.ravel()}
