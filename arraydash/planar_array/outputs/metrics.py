"""Every metric of a planar array, in the order shown."""

from dataclasses import replace

from arraydash import as_built
from arraydash.results.beam_metrics import LINK_METRICS
from arraydash.results.solution import MEETS_SPEC, Metric

_LEVEL, _SHARE = "{:.1f}", "{:.1%}"

METRICS = {
    "ripple_db": Metric(
        "Ripple", "Half the spread about the shape, over the footprint.", "dB", "±{:.2f}", True
    ),
    "sidelobe_db": Metric(
        "Side-lobe level (SLL)",
        "The highest in the front hemisphere, with the horizon.",
        "dB",
        _LEVEL,
        True,
    ),
    "null_depth_db": Metric(
        "Null depth",
        "The highest level in the null region that is nearest to its limit, or farthest past it.",
        "dB",
        _LEVEL,
        True,
    ),
    "beam_sidelobe_db": Metric(
        "Worst SLL of all beams", "The highest of any beam of the table.", "dB", _LEVEL, True
    ),
    "yield_frac": Metric(
        "Yield", "The arrays, drawn at random, that keep the whole mask.", "", _SHARE, True
    ),
    "sidelobe_bound_db": Metric(
        "Best possible SLL",
        "No weights with these nulls and this efficiency have lower side lobes.",
        "dB",
        _LEVEL,
        True,
    ),
    "directivity_dbi": Metric(
        "Directivity", "At the peak, with the element, by integration.", "dBi", headline=True
    ),
    "realised_gain_dbi": replace(
        as_built.METRICS["realised_gain_dbi"], format="{:.2f}", headline=True
    ),
    "edge_directivity_dbi": Metric(
        "Edge directivity", "The least over the footprint, less its shape.", "dBi", headline=True
    ),
    **LINK_METRICS,
    "beamwidth_scan_deg": Metric(
        "Beamwidth (HPBW)", "The half-power beamwidth in the plane of the scan.", "°", headline=True
    ),
    "beamwidth_cross_deg": Metric(
        "Cross-plane HPBW", "The half-power beamwidth across that plane.", "°"
    ),
    "scan_loss_db": Metric("Scan loss", "Directivity lost from broadside.", "dB", headline=True),
    "power_efficiency_frac": Metric(
        "Power used",
        "The working elements' mean power over the largest. EIRP goes with it.",
        "",
        _SHARE,
        True,
    ),
    "reflected_power_frac": replace(as_built.METRICS["reflected_power_frac"], headline=True),
    "active_reflection_db": Metric(
        "Active reflection",
        "The worst among the ports that are driven within 10 dB of the strongest.",
        "dB",
        _LEVEL,
    ),
    "coupling_misfit_frac": as_built.METRICS["coupling_misfit_frac"],
    "cross_polar_db": Metric(
        "Cross-polar level",
        "Cross-polar over co-polar, in the steered direction or at the footprint's worst point.",
        "dB",
        _LEVEL,
    ),
    "axial_ratio_db": Metric(
        "Axial ratio",
        "In the steered direction or at the footprint's worst point. 60 dB stands for linear.",
        "dB",
        _LEVEL,
    ),
    "null_excess_db": Metric("Null over its limit", "The null depth less its limit.", "dB", _LEVEL),
    "peak_sidelobe_db": Metric(
        "Highest other lobe", "From a pencil beam's peak, within its ellipse too.", "dB", _LEVEL
    ),
    "taper_efficiency_frac": Metric(
        "Taper efficiency",
        "The gain as steered, over the most that the working ports can give there.",
        "",
        _SHARE,
    ),
    "dynamic_range_db": Metric(
        "Dynamic range", "The strongest working element over the weakest.", "dB", _LEVEL
    ),
    "elements": Metric("Elements", "With any that have failed.", "", "{:d}"),
    "peak_theta_deg": Metric("Peak θ", "Reached by climbing from the steered direction.", "°"),
    "peak_phi_deg": Metric("Peak φ", "From x towards y.", "°"),
    "peak_az_deg": Metric("Peak azimuth", "u = cos el sin az.", "°"),
    "peak_el_deg": Metric("Peak elevation", "v = sin el.", "°"),
    "pointing_error_deg": Metric("Pointing error", "From the steered direction to the peak.", "°"),
    "grating_free_scan_deg": Metric(
        "Grating-free scan",
        "In any plane, before a grating lobe's peak is in view at the top of the band.",
        "°",
        _LEVEL,
    ),
    "squint_deg": Metric("Squint", "The peak's larger move at the band's edges.", "°"),
    "band_sidelobe_db": Metric("Band side lobes", "At the band's worse edge.", "dB", _LEVEL),
    "band_ripple_db": Metric("Band ripple", "At the band's worse edge.", "dB", "±{:.2f}"),
    "beam_directivity_dbi": Metric("Lowest peak directivity", "The least peak of any beam.", "dBi"),
    "directivity_p05_dbi": Metric(
        "Directivity, 5th percentile", "With errors, at the nominal peak or the edge.", "dBi"
    ),
    "sidelobe_p95_db": Metric("Side lobes, 95th percentile", "With errors.", "dB", _LEVEL),
    "meets_spec": MEETS_SPEC,
}
