"""Every metric of a line array, in the order shown."""

from dataclasses import replace

from arraydash import as_built
from arraydash.results.beam_metrics import BAND_LOSS, DIFFERENCE_METRICS, LINK_METRICS
from arraydash.results.solution import MEETS_SPEC, Metric

_RIPPLE, _LEVEL = "±{:.3f}", "{:.1f}"

METRICS = {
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
    "upper_sidelobe_db": Metric(
        "Upper SLL", "The highest side lobe within the upper span. It passes within 0.1 dB.", "dB"
    ),
    "null_fill_db": Metric(
        "Null fill", "The lowest level within the null-fill span. It passes within 0.1 dB.", "dB"
    ),
    "sum_sidelobe_db": Metric(
        "Sum beam's SLL", "The highest side lobe of the sum beam beside a difference beam.", "dB"
    ),
    **DIFFERENCE_METRICS,
    "band_loss_db": BAND_LOSS,
    "squint_deg": Metric("Squint", "How far the beam moves at the worse edge of the band.", "°"),
    "skirt_db": Metric(
        "Skirt", "How far the beam's skirt climbs above the edge of the contour beside it.", "dB"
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
    **LINK_METRICS,
    "min_elements": Metric(
        "Fewest elements", "The least number that can meet the mask.", "", "{}", True
    ),
    "ripple_p50_db": Metric("Median ripple", "With random errors.", "dB", _RIPPLE),
    "ripple_p95_db": Metric("Ripple, 95 %", "95 % of the trials do better.", "dB", _RIPPLE),
    "sidelobe_p50_db": Metric("Median side lobes", "With random errors.", "dB", _LEVEL),
    "sidelobe_p95_db": Metric("Side lobes, 95 %", "95 % of the trials do better.", "dB", _LEVEL),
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
