"""Every metric of a planar array, in the order shown."""

from dataclasses import replace

from arraydash import as_built
from arraydash.results.beam_metrics import BAND_LOSS, DIFFERENCE_METRICS, LINK_METRICS
from arraydash.results.solution import MEETS_SPEC, Metric

_LEVEL, _SHARE = "{:.1f}", "{:.1%}"
_AT_EDGES = "The worst side lobe of any beam, at either edge of the band."
_COVERAGE = "at the worst point of the region to cover, at the centre frequency."

TABLE_HEADLINES = (
    "beams",
    "beam_sidelobe_db",
    "coverage_gain_dbi",
    "coverage_eirp_dbw",
    "coverage_g_over_t_dbk",
    "peak_eirp_dbw",
    "beam_directivity_dbi",
    "longest_delay_ps",
)
"""The cards of a design whose subject is its beam table."""

METRICS = {
    "ripple_db": Metric(
        "Ripple", "Half the spread about the shape, over the footprint.", "dB", "±{:.2f}", True
    ),
    "sidelobe_db": Metric(
        "Side-lobe level (SLL)",
        "The highest side lobe in the front hemisphere, with the horizon.",
        "dB",
        _LEVEL,
        True,
    ),
    "envelope_excess_db": Metric(
        "Over the envelope",
        "The most by which a side lobe of any beam exceeds the envelope. Negative is a margin.",
        "dB",
        "{:+.1f}",
        True,
    ),
    "sum_sidelobe_db": Metric(
        "Sum beam's SLL",
        "The side-lobe level of the sum beam beside the difference beam.",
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
        "Worst SLL of all beams",
        "The highest side lobe of any beam of the table.",
        "dB",
        _LEVEL,
        True,
    ),
    "band_ripple_db": Metric(
        "Band ripple", "The worse ripple at the band's edges.", "dB", "±{:.2f}"
    ),
    "band_sidelobe_db": Metric("Band SLL", _AT_EDGES, "dB", _LEVEL),
    "band_envelope_excess_db": Metric("Band envelope excess", _AT_EDGES, "dB", "{:+.1f}"),
    "band_null_depth_db": Metric(
        "Band null depth", "The null depth at the worse edge of the band.", "dB", _LEVEL
    ),
    "band_loss_db": replace(BAND_LOSS, help=BAND_LOSS.help + " It is the worst beam's."),
    "yield_frac": Metric(
        "Yield",
        "The share of the arrays, drawn at random, that keep the whole mask. It is the worst "
        "beam's, and with a strict verdict it holds across the band.",
        "",
        _SHARE,
        True,
    ),
    "coverage_gain_dbi": Metric(
        "Worst coverage gain",
        f"The best beam's realised gain if known, or else its directivity, {_COVERAGE}",
        "dBi",
        headline=True,
    ),
    "coverage_eirp_dbw": Metric(
        "Worst coverage EIRP",
        f"The best beam's EIRP {_COVERAGE} Add 30 for dBm.",
        "dBW",
        _LEVEL,
        True,
    ),
    "coverage_g_over_t_dbk": Metric(
        "Worst coverage G/T", f"The best beam's G/T {_COVERAGE}", "dB/K", _LEVEL, True
    ),
    "peak_eirp_dbw": Metric(
        "Highest EIRP", "The highest EIRP of any beam of the table. Add 30 for dBm.", "dBW", _LEVEL
    ),
    "beam_directivity_dbi": Metric(
        "Lowest peak directivity",
        "The lowest directivity of any beam of the table, at its own peak.",
        "dBi",
    ),
    "beams": Metric("Beams", "The number of beams in the table.", "", "{:d}"),
    "sidelobe_bound_db": Metric(
        "Best possible SLL",
        "No weights with these nulls and this efficiency have lower side lobes, at all of the "
        "frequencies that were designed for.",
        "dB",
        _LEVEL,
        True,
    ),
    "directivity_dbi": Metric(
        "Directivity",
        "The directivity at the peak, with the element's pattern, integrated over the sphere.",
        "dBi",
        headline=True,
    ),
    "realised_gain_dbi": replace(
        as_built.METRICS["realised_gain_dbi"], format="{:.2f}", headline=True
    ),
    "edge_directivity_dbi": Metric(
        "Edge directivity",
        "The least directivity over the footprint, less the wanted shape.",
        "dBi",
        headline=True,
    ),
    **DIFFERENCE_METRICS,
    "sum_directivity_dbi": Metric(
        "Sum beam's directivity", "The directivity of the sum beam at its peak.", "dBi"
    ),
    **LINK_METRICS,
    "longest_delay_ps": Metric(
        "Longest delay", "The longest time delay of any element in any beam.", "ps", "{:.0f}", True
    ),
    "kept_elements": Metric(
        "Kept elements", "The number of sites that are driven.", "", "{:d}", True
    ),
    "beamwidth_scan_deg": Metric(
        "Beamwidth (HPBW)", "The half-power beamwidth in the plane of the scan.", "°", headline=True
    ),
    "beamwidth_cross_deg": Metric(
        "Cross-plane HPBW", "The half-power beamwidth across that plane.", "°"
    ),
    "scan_loss_db": Metric("Scan loss", "Directivity lost from broadside.", "dB", headline=True),
    "power_efficiency_frac": Metric(
        "Power against full drive",
        "The working elements' mean power over the largest. EIRP goes with it.",
        "",
        _SHARE,
        True,
    ),
    "reflected_power_frac": replace(as_built.METRICS["reflected_power_frac"], headline=True),
    "worst_reflected_frac": Metric(
        "Worst reflected power",
        "The largest share of the incident power that returns, of any beam at any frequency.",
        "",
        _SHARE,
    ),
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
        "Highest other lobe",
        "The highest other lobe against a pencil beam's peak, within its ellipse too.",
        "dB",
        _LEVEL,
    ),
    "taper_efficiency_frac": Metric(
        "Taper efficiency",
        "The gain as steered, over the most that the working ports can give there.",
        "",
        _SHARE,
    ),
    "dynamic_range_db": Metric(
        "Amplitude range", "The strongest working element over the weakest.", "dB", _LEVEL
    ),
    "elements": Metric(
        "Elements", "The number of sites, with any that have failed or are off.", "", "{:d}"
    ),
    "subarrays": Metric("Subarrays", "The number of subarrays that hold an element.", "", "{:d}"),
    "peak_theta_deg": Metric(
        "Peak θ", "The peak's angle from broadside. The peak is the top of the steered lobe.", "°"
    ),
    "peak_phi_deg": Metric("Peak φ", "The peak's angle from x towards y.", "°"),
    "peak_az_deg": Metric("Peak azimuth", "u = cos el sin az.", "°"),
    "peak_el_deg": Metric("Peak elevation", "v = sin el.", "°"),
    "pointing_error_deg": Metric(
        "Pointing error", "The angle from the steered direction to the peak.", "°"
    ),
    "grating_free_scan_deg": Metric(
        "Grating-free scan",
        "The widest scan in any plane with no grating lobe's peak in view at the top of the band.",
        "°",
        _LEVEL,
    ),
    "squint_deg": Metric("Squint", "The largest move of any beam's peak at the band's edges.", "°"),
    "directivity_p05_dbi": Metric(
        "Directivity, 5th percentile",
        "The directivity that 95 % of the builds reach, at the nominal peak or the edge of the "
        "beam with the lowest yield.",
        "dBi",
    ),
    "sidelobe_p95_db": Metric(
        "SLL, 95th percentile",
        "The SLL that 95 % of the builds keep, in the beam with the lowest yield.",
        "dB",
        _LEVEL,
    ),
    "meets_spec": MEETS_SPEC,
}
