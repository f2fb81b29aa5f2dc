"""The metrics of a calibration, in the order in which they are shown."""

from arraydash.results.solution import MEETS_SPEC, Metric

_RIPPLE, _LEVEL = "±{:.2f}", "{:.1f}"

METRICS = {
    "determined": Metric(
        "Errors determined",
        "Whether the measurements determine every channel that the design uses. It has no value "
        "until something is measured.",
        headline=True,
    ),
    "ripple_db": Metric(
        "Predicted ripple",
        "Half the spread about the mask's contour, as predicted after the correction. It passes "
        "within 0.01 dB.",
        "dB",
        _RIPPLE,
    ),
    "sidelobe_db": Metric(
        "Predicted SLL",
        "The highest level in the mask's side-lobe rows, as predicted after the correction. It "
        "passes within 0.1 dB.",
        "dB",
        _LEVEL,
    ),
    "floor_margin_db": Metric(
        "Null-fill margin",
        "How far the corrected pattern stays above the mask's floor. It passes within 0.1 dB.",
        "dB",
    ),
    "fit_error_db": Metric(
        "Fit error",
        "The rms of what the model does not explain, over the rms of the measurements.",
        "dB",
        _LEVEL,
    ),
    "holdout_error_db": Metric(
        "Cross-validated error",
        "The same, for settings that were left out of the fit. It needs three settings or more.",
        "dB",
        _LEVEL,
    ),
    "amplitude_rms_db": Metric(
        "Gain error, rms", "The rms gain error of the live channels.", "dB", headline=True
    ),
    "phase_rms_deg": Metric(
        "Phase error, rms", "The rms phase error of the live channels.", "°", _LEVEL, True
    ),
    "dead_elements": Metric(
        "Dead channels", "The number of channels that are 15 dB or more under the median.", "", "{}"
    ),
    "swapped_elements": Metric(
        "Swapped channels",
        "The number of channels that feed another element than theirs.",
        "",
        "{}",
    ),
    "pointing_error_deg": Metric(
        "Pointing error",
        "The angle between the array's broadside and the range's. It is 0 if allowing for it does "
        "not improve the fit.",
        "°",
    ),
    "offset_wl": Metric(
        "Offset",
        "The distance from the array's centre to the turntable's axis. It needs phases, in many "
        "directions.",
        "λ",
    ),
    "measured_ripple_db": Metric(
        "Measured ripple",
        "The ripple that was measured, if a setting is the design.",
        "dB",
        _RIPPLE,
    ),
    "measured_sidelobe_db": Metric(
        "Measured SLL", "The side-lobe level of that same measurement.", "dB", _LEVEL
    ),
    "uncorrected_ripple_db": Metric(
        "Uncorrected ripple",
        "The ripple that the design's weights give on this unit.",
        "dB",
        _RIPPLE,
    ),
    "uncorrected_sidelobe_db": Metric(
        "Uncorrected SLL", "The side-lobe level that they give on this unit.", "dB", _LEVEL
    ),
    "expected_ripple_db": Metric(
        "Ripple with uncertainty",
        "The median corrected ripple, if the channels are as uncertain as the fit says.",
        "dB",
        _RIPPLE,
    ),
    "expected_sidelobe_db": Metric(
        "SLL with uncertainty", "The median corrected side-lobe level, likewise.", "dB", _LEVEL
    ),
    "meets_spec": MEETS_SPEC,
}
