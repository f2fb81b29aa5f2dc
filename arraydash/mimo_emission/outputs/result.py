"""A solved MIMO emission: its phases, metrics and files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from arraydash.arrays import Floats
from arraydash.results.csv_file import Columns
from arraydash.results.result import BaseResult
from arraydash.results.solution import MEETS_SPEC, Check, Metric

from ..inputs.design import Design
from ..inputs.specify import scale_of
from ..physics import pcfm
from ..physics.measure import Measurement
from . import sigmf, verdict

_LEVEL, _SIZE = "{:.1f}", "{:.4g}"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved MIMO emission. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Plain numbers by key, each ending in its unit; None where there is no value.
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
            "Null, as sent",
            "The highest level of the PCFM waveform in any null region, over an even spread.",
            "dB",
            _LEVEL,
            True,
        ),
        "null_peak_db": Metric(
            "Null, samples", "The same of the bare phase samples.", "dB", _LEVEL, True
        ),
        "frp_percent": Metric(
            "Reactive power", "The part of the power in invisible space.", "%", headline=True
        ),
        "psl_db": Metric(
            "Range side lobes", "The worst beamlet's, at delays of 3/B or more.", "dB", _LEVEL, True
        ),
        "level_error_db": Metric(
            "Level error",
            "Level less wanted level, peak to peak over beamlets.",
            "dB",
            headline=True,
        ),
        "cost_j": Metric(
            "Cost J", "How far the spectra are from their windows, 0 to 2.", "", "{:.3f}", True
        ),
        "iq_null_peak_db": Metric("Null, I/Q file", "Of the SigMF recording.", "dB", _LEVEL),
        "pcfm_frp_percent": Metric(
            "Reactive power, as sent", "Of the PCFM waveform, within the sampled band.", "%"
        ),
        "peak_level_db": Metric("Strongest beamlet", "One focused beam is 0 dB.", "dB"),
        "beamlet_limit": Metric(
            "Beamlet limit", "The largest |sin θ| whose main lobe stays visible.", "", "{:.3f}"
        ),
        "samples": Metric("Samples", "N, for each element.", "", "{}"),
        "spacing_mm": Metric("Spacing", "Between elements.", "mm", _SIZE),
        "pulse_us": Metric("Pulse length", "Of the N − 1 chips.", "µs", _SIZE),
        "bandwidth_ghz": Metric("Bandwidth", "B at this centre frequency.", "GHz", _SIZE),
        "sample_rate_ghz": Metric("Chip rate", "The rate of the phase samples.", "GHz", _SIZE),
        "meets_spec": MEETS_SPEC,
    }

    phase_deg: Floats
    """Elements by samples, as exported."""
    costs: Floats
    """J at each iteration, the start first."""
    null_costs: Floats
    """H, iterations by RUWO steps; for the refined method, one row of its null energy."""
    emission: Measurement

    def checks(self) -> dict[str, Check]:
        return verdict.checks(self.design, self.metrics)

    def tables(self) -> dict[str, Callable[[], Columns]]:
        tables: dict[str, Callable[[], Columns]] = {"beamlets.csv": self._beamlets}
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
        return tables

    def files(self) -> dict[str, Callable[[], bytes]]:
        design = self.design
        return {
            "waveforms.sigmf-meta": lambda: sigmf.metadata(design, np.radians(self.phase_deg)),
            "waveforms.sigmf-data": lambda: sigmf.data(design, np.radians(self.phase_deg)),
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
            "position_mm": index * self.metrics["spacing_mm"],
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
            "iq_null_peak_db": [null.iq_peak_db for null in self.emission.nulls],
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
