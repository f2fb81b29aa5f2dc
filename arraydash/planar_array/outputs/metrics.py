"""Every metric of a planar array, in the order shown."""

from dataclasses import replace

from arraydash import as_built
from arraydash.results.beam_metrics import BAND_LOSS, DIFFERENCE_METRICS, LINK_METRICS
from arraydash.results.solution import Metric

_LEVEL, _SHARE = "{:.1f}", "{:.1%}"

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
"""These metrics are the cards of a design that describes its beam table."""

METRICS = {
    "ripple_db": Metric(
        "Ripple",
        "The ripple is half the peak-to-peak deviation from the wanted shape, over the footprint.",
        "dB",
        "±{:.2f}",
        True,
    ),
    "sidelobe_db": Metric(
        "Side lobes (SLL)",
        "The side-lobe level (SLL) is the highest side lobe in the front hemisphere, including the "
        "horizon.",
        "dB",
        _LEVEL,
        True,
    ),
    "envelope_excess_db": Metric(
        "Over the envelope",
        "The worst side lobe of any beam exceeds the envelope by this much. A negative value is a "
        "margin.",
        "dB",
        "{:+.1f}",
        True,
    ),
    "sum_sidelobe_db": Metric(
        "Sum beam's SLL",
        "The sum beam that goes with the difference beam has this side-lobe level.",
        "dB",
        _LEVEL,
        True,
    ),
    "null_depth_db": Metric(
        "Null depth",
        "This is the highest level in the null region that is worst against its limit.",
        "dB",
        _LEVEL,
        True,
    ),
    "beam_sidelobe_db": Metric(
        "Worst SLL of all beams",
        "This is the highest side-lobe level of any beam in the table.",
        "dB",
        _LEVEL,
        True,
    ),
    "band_ripple_db": Metric(
        "Band ripple", "This is the ripple at the worse edge of the band.", "dB", "±{:.2f}"
    ),
    "band_sidelobe_db": Metric(
        "Band SLL",
        "This is the highest side-lobe level of any beam, at either edge of the band.",
        "dB",
        _LEVEL,
    ),
    "band_envelope_excess_db": Metric(
        "Band envelope excess",
        "The worst side lobe of any beam exceeds the envelope by this much, at either edge of the "
        "band.",
        "dB",
        "{:+.1f}",
    ),
    "band_null_depth_db": Metric(
        "Band null depth", "This is the null depth at the worse edge of the band.", "dB", _LEVEL
    ),
    "band_loss_db": replace(BAND_LOSS, help=BAND_LOSS.help + " It is the worst beam's."),
    "yield_frac": Metric(
        "Yield",
        "This share of the random trials keeps the whole mask, for the worst beam. With a strict "
        "verdict, the mask must hold across the band.",
        "",
        _SHARE,
        True,
    ),
    "coverage_gain_dbi": Metric(
        "Worst coverage gain",
        "At the worst point of the region to cover, the best beam has this gain at the centre "
        "frequency. It is the realised gain if the model knows it, and otherwise the directivity.",
        "dBi",
        headline=True,
    ),
    "coverage_eirp_dbw": Metric(
        "Worst coverage EIRP",
        "At the worst point of the region to cover, the best beam has this EIRP at the centre "
        "frequency. Add 30 for dBm.",
        "dBW",
        _LEVEL,
        True,
    ),
    "coverage_g_over_t_dbk": Metric(
        "Worst coverage G/T",
        "At the worst point of the region to cover, the best beam has this G/T at the centre "
        "frequency.",
        "dB/K",
        _LEVEL,
        True,
    ),
    "peak_eirp_dbw": Metric(
        "Highest EIRP",
        "This is the highest EIRP of any beam in the table. Add 30 for dBm.",
        "dBW",
        _LEVEL,
    ),
    "beam_directivity_dbi": Metric(
        "Lowest peak directivity",
        "The weakest beam in the table has this peak directivity.",
        "dBi",
    ),
    "beams": Metric("Beams", "The table has this many beams.", "", "{:d}"),
    "sidelobe_bound_db": Metric(
        "Best possible SLL",
        "No weights that keep these nulls and this efficiency have lower side lobes at all of the "
        "frequencies that were designed for.",
        "dB",
        _LEVEL,
        True,
    ),
    "directivity_dbi": Metric(
        "Directivity",
        "This is the directivity at the peak, found by integrating the pattern with its element.",
        "dBi",
        headline=True,
    ),
    "realised_gain_dbi": replace(
        as_built.METRICS["realised_gain_dbi"], format="{:.2f}", headline=True
    ),
    "edge_directivity_dbi": Metric(
        "Edge directivity",
        "This is the lowest directivity over the footprint, after the wanted shape is subtracted.",
        "dBi",
        headline=True,
    ),
    **DIFFERENCE_METRICS,
    "sum_directivity_dbi": Metric(
        "Sum beam's directivity", "The sum beam has this directivity at its peak.", "dBi"
    ),
    **LINK_METRICS,
    "longest_delay_ps": Metric(
        "Longest delay",
        "This is the longest time delay of any element in any beam.",
        "ps",
        "{:.0f}",
        True,
    ),
    "kept_elements": Metric("Kept elements", "This many sites are driven.", "", "{:d}", True),
    "beamwidth_scan_deg": Metric(
        "Beamwidth (HPBW)",
        "In the plane of the scan, the beam is this wide at half its peak power.",
        "°",
        headline=True,
    ),
    "beamwidth_cross_deg": Metric(
        "Cross-plane HPBW",
        "Across the plane of the scan, the beam is this wide at half its peak power.",
        "°",
    ),
    "scan_loss_db": Metric(
        "Scan loss",
        "The steered beam has this much less directivity than a beam at broadside.",
        "dB",
        headline=True,
    ),
    "power_efficiency_frac": Metric(
        "Power vs full drive",
        "The working elements carry this share of the power that they would if all were driven "
        "like the strongest. The EIRP is proportional to it.",
        "",
        _SHARE,
        True,
    ),
    "reflected_power_frac": replace(as_built.METRICS["reflected_power_frac"], headline=True),
    "worst_reflected_frac": Metric(
        "Worst reflected power",
        "This is the largest share of the incident power that is reflected, for any beam at any "
        "frequency.",
        "",
        _SHARE,
    ),
    "active_reflection_db": Metric(
        "Active reflection",
        "This is the worst active reflection among the ports that are driven within 10 dB of the "
        "strongest.",
        "dB",
        _LEVEL,
    ),
    "coupling_misfit_frac": as_built.METRICS["coupling_misfit_frac"],
    "cross_polar_db": Metric(
        "Cross-polar level",
        "This is the cross-polar level relative to the co-polar one, in the steered direction or "
        "at the footprint's worst point.",
        "dB",
        _LEVEL,
    ),
    "axial_ratio_db": Metric(
        "Axial ratio",
        "This is the axial ratio in the steered direction, or at the footprint's worst point. 60 "
        "dB stands for linear polarisation.",
        "dB",
        _LEVEL,
    ),
    "null_excess_db": Metric(
        "Null over its limit",
        "The worst null exceeds its limit by this much. A negative value is a margin.",
        "dB",
        _LEVEL,
    ),
    "peak_sidelobe_db": Metric(
        "SLL from the peak",
        "This is the highest other lobe of a minimum-SLL beam, relative to its peak. Lobes within "
        "the main-lobe ellipse count too.",
        "dB",
        _LEVEL,
    ),
    "taper_efficiency_frac": Metric(
        "Taper efficiency",
        "The gain in the steered direction is this share of the most that the working ports can "
        "give there.",
        "",
        _SHARE,
    ),
    "dynamic_range_db": Metric(
        "Amplitude range",
        "The strongest working element exceeds the weakest by this much.",
        "dB",
        _LEVEL,
    ),
    "elements": Metric(
        "Elements", "The array has this many elements, including any that have failed.", "", "{:d}"
    ),
    "subarrays": Metric("Subarrays", "This many subarrays hold at least one element.", "", "{:d}"),
    "peak_theta_deg": Metric(
        "Peak θ",
        "The peak of the lobe that holds the steered direction lies this far from broadside.",
        "°",
    ),
    "peak_phi_deg": Metric(
        "Peak φ", "That peak lies at this angle from the x axis towards y.", "°"
    ),
    "peak_az_deg": Metric(
        "Peak azimuth", "The peak has this azimuth, where u = cos el sin az.", "°"
    ),
    "peak_el_deg": Metric("Peak elevation", "The peak has this elevation, where v = sin el.", "°"),
    "pointing_error_deg": Metric(
        "Pointing error", "The peak lies this far from the steered direction.", "°"
    ),
    "grating_free_scan_deg": Metric(
        "Grating-free scan",
        "The beam can scan this far in any plane before a grating lobe's peak becomes visible at "
        "the top of the band.",
        "°",
        _LEVEL,
    ),
    "squint_deg": Metric(
        "Squint", "The peak of any beam moves by at most this angle at the edges of the band.", "°"
    ),
    "directivity_p05_dbi": Metric(
        "Directivity, 5th percentile",
        "With random errors, 95 % of the trials have more directivity than this at the nominal "
        "peak or the footprint's edge. It is that of the beam with the lowest yield.",
        "dBi",
    ),
    "sidelobe_p95_db": Metric(
        "SLL, 95th percentile",
        "With random errors, 95 % of the trials have lower side lobes than this. It is that of the "
        "beam with the lowest yield.",
        "dB",
        _LEVEL,
    ),
}
