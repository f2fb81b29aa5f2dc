"""Every metric of a line array, in the order shown."""

from dataclasses import replace

from arraydash import as_built
from arraydash.results.beam_metrics import BAND_LOSS, DIFFERENCE_METRICS, LINK_METRICS
from arraydash.results.solution import Metric

_RIPPLE, _LEVEL = "±{:.3f}", "{:.1f}"

METRICS = {
    "ripple_db": Metric(
        "Ripple",
        "The ripple is half the peak-to-peak deviation from the contour, over the whole shaped "
        "region. It may exceed its limit by 0.01 dB.",
        "dB",
        _RIPPLE,
        True,
    ),
    "sidelobe_db": Metric(
        "Side lobes (SLL)",
        "The side-lobe level (SLL) is the highest level outside the beam, including ±90°. It may "
        "exceed its limit by 0.1 dB.",
        "dB",
        headline=True,
    ),
    "upper_sidelobe_db": Metric(
        "Upper SLL",
        "The upper SLL is the highest side lobe within the upper span. It may exceed its limit by "
        "0.1 dB.",
        "dB",
    ),
    "null_fill_db": Metric(
        "Null fill",
        "The null fill is the lowest level within the null-fill span. It may miss its limit by 0.1 "
        "dB.",
        "dB",
    ),
    "sum_sidelobe_db": Metric(
        "Sum beam's SLL",
        "The sum beam that goes with the difference beam has this side-lobe level.",
        "dB",
    ),
    **DIFFERENCE_METRICS,
    "band_loss_db": BAND_LOSS,
    "squint_deg": Metric(
        "Squint",
        "The beam moves by this angle from the centre frequency to the worse edge of the band.",
        "°",
    ),
    "skirt_db": Metric(
        "Skirt",
        "Between the shaped region and the side lobes, the beam climbs this far above the nearer "
        "edge of the contour.",
        "dB",
    ),
    "overshoot_db": Metric(
        "Peak over contour",
        "Beside the shaped region, the beam rises this far above the top of the contour. It may "
        "exceed its limit by 0.1 dB.",
        "dB",
    ),
    "dynamic_range_db": Metric(
        "Amplitude range",
        "The strongest element exceeds the weakest one in use by this much.",
        "dB",
        _LEVEL,
        True,
    ),
    "beamwidth_deg": Metric(
        "Beamwidth (HPBW)", "The beam is this wide at half its peak power.", "°", _LEVEL, True
    ),
    "total_directivity_dbi": Metric(
        "Directivity (one cut)",
        "This directivity includes the element, whose one cut is assumed to hold all round the "
        "array's axis. An element that is also narrow across the array gives more.",
        "dBi",
        _LEVEL,
        True,
    ),
    "directivity_dbi": Metric(
        "Array factor's directivity",
        "The array would have this peak directivity with isotropic elements.",
        "dBi",
        _LEVEL,
    ),
    "peak_sidelobe_db": Metric(
        "SLL from the peak",
        "This is the highest lobe beyond the first dips below half power, relative to the "
        "pattern's peak. It does not depend on the contour.",
        "dB",
    ),
    "taper_efficiency_frac": Metric(
        "Taper efficiency",
        "The taper efficiency is (Σ|I|)² / (N Σ|I|²), which is 100 % for equal amplitudes.",
        "",
        "{:.1%}",
    ),
    **as_built.METRICS,
    "realised_gain_dbi": replace(as_built.METRICS["realised_gain_dbi"], headline=True),
    **LINK_METRICS,
    "min_elements": Metric(
        "Fewest elements",
        "No array with fewer elements than this can meet the mask.",
        "",
        "{}",
        True,
    ),
    "ripple_p50_db": Metric(
        "Median ripple",
        "With random errors, half of the trials have less ripple than this.",
        "dB",
        _RIPPLE,
    ),
    "ripple_p95_db": Metric(
        "Ripple, 95th percentile",
        "With random errors, 95 % of the trials have less ripple than this.",
        "dB",
        _RIPPLE,
    ),
    "sidelobe_p50_db": Metric(
        "Median SLL",
        "With random errors, half of the trials have lower side lobes than this.",
        "dB",
        _LEVEL,
    ),
    "sidelobe_p95_db": Metric(
        "SLL, 95th percentile",
        "With random errors, 95 % of the trials have lower side lobes than this.",
        "dB",
        _LEVEL,
    ),
    "yield_frac": Metric(
        "Yield",
        "This share of the random trials keeps the limits on ripple, side lobes and null fill.",
        "",
        "{:.1%}",
        True,
    ),
    "peak_deg": Metric(
        "Peak direction",
        "The total pattern, with the element, peaks at this angle from broadside.",
        "°",
        _LEVEL,
    ),
    "sidelobe_bound_db": Metric(
        "Best possible SLL",
        "The convex method proves that no excitations within this ripple and these transitions "
        "have lower side lobes.",
        "dB",
    ),
    "ripple_bound_db": Metric(
        "Best possible ripple",
        "When the ripple limit is out of reach, the convex method proves that no excitations have "
        "less ripple than this.",
        "dB",
        _RIPPLE,
    ),
    "filled_roots": Metric(
        "Filled roots",
        "This many roots of the array polynomial lie off the unit circle, and fill the nulls in "
        "the shaped region.",
        "",
        "{}",
    ),
    "iterations": Metric(
        "Iterations",
        "Root synthesis took this many Newton steps with the final number of filled roots.",
        "",
        "{}",
    ),
    "flip_rank": Metric(
        "Root flip",
        "The result uses this choice of root flips. Choice 1 has the smallest amplitude range.",
        "",
        "{}",
    ),
}
