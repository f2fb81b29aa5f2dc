"""The metrics of a calibration, in the order in which they are shown."""

from arraydash.results.solution import Metric

_RIPPLE, _LEVEL = "±{:.2f}", "{:.1f}"

METRICS = {
    "determined": Metric(
        "Errors determined",
        "This says whether the measurements determine every channel that the design uses. It has "
        "no value until something is measured.",
        headline=True,
    ),
    "ripple_db": Metric(
        "Predicted ripple",
        "After the correction, the pattern is predicted to have this ripple about the mask's "
        "contour. It may exceed its limit by 0.01 dB.",
        "dB",
        _RIPPLE,
    ),
    "sidelobe_db": Metric(
        "Predicted SLL",
        "After the correction, this is the highest predicted level in the mask's side-lobe rows. "
        "It may exceed its limit by 0.1 dB.",
        "dB",
        _LEVEL,
    ),
    "floor_margin_db": Metric(
        "Null-fill margin",
        "The corrected pattern stays this far above the mask's floor. It may miss the floor by 0.1 "
        "dB.",
        "dB",
    ),
    "fit_error_db": Metric(
        "Fit error",
        "This is the rms of what the model does not explain, relative to the rms of the "
        "measurements.",
        "dB",
        _LEVEL,
    ),
    "holdout_error_db": Metric(
        "Cross-validated error",
        "This is the fit error of settings that were left out of the fit. It needs three settings "
        "or more.",
        "dB",
        _LEVEL,
    ),
    "amplitude_rms_db": Metric(
        "Gain error, rms", "The working channels have this rms gain error.", "dB", headline=True
    ),
    "phase_rms_deg": Metric(
        "Phase error, rms", "The working channels have this rms phase error.", "°", _LEVEL, True
    ),
    "dead_elements": Metric(
        "Dead channels", "This many channels are 15 dB or more below the median channel.", "", "{}"
    ),
    "swapped_elements": Metric(
        "Swapped channels",
        "This many channels feed an element that is not their own.",
        "",
        "{}",
    ),
    "pointing_error_deg": Metric(
        "Pointing error",
        "The array's broadside and the range's differ by this angle. It is 0 if allowing for it "
        "does not improve the fit.",
        "°",
    ),
    "offset_wl": Metric(
        "Offset",
        "The array's centre lies this far from the turntable's axis. Finding that needs phases in "
        "many directions.",
        "λ",
    ),
    "measured_ripple_db": Metric(
        "Measured ripple",
        "If one of the measured settings is the design itself, its measurement has this ripple.",
        "dB",
        _RIPPLE,
    ),
    "measured_sidelobe_db": Metric(
        "Measured SLL",
        "If one of the measured settings is the design itself, its measurement has this side-lobe "
        "level.",
        "dB",
        _LEVEL,
    ),
    "uncorrected_ripple_db": Metric(
        "Uncorrected ripple",
        "Without correction, the design's weights give this ripple on this unit.",
        "dB",
        _RIPPLE,
    ),
    "uncorrected_sidelobe_db": Metric(
        "Uncorrected SLL",
        "Without correction, the design's weights give this side-lobe level on this unit.",
        "dB",
        _LEVEL,
    ),
    "expected_ripple_db": Metric(
        "Ripple with uncertainty",
        "This is the median corrected ripple, if the channels are as uncertain as the fit says.",
        "dB",
        _RIPPLE,
    ),
    "expected_sidelobe_db": Metric(
        "SLL with uncertainty",
        "This is the median corrected side-lobe level, if the channels are as uncertain as the fit "
        "says.",
        "dB",
        _LEVEL,
    ),
}
