"""The requirements of a pencil beam, beside those on its side lobes that every beam has."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from arraydash.message import Message
from arraydash.results.requirement import Requirement, condition

from ..inputs.design import Design
from ..physics.measure import SIDELOBE_ALLOWANCE_DB, Measurement

_POINTING_IN_BEAMWIDTHS = {"minimax": 0.1, "taper": 0.5}
"""A taper is steered by geometry alone, so the element's pattern pulls its peak further."""


def judge(
    design: Design, band: Sequence[Measurement], metrics: Mapping[str, Any]
) -> Iterator[Requirement]:
    """Yield the limits above and below the peak, the pointing, the squint and the sum beam."""
    is_taper = design.method == "taper"
    way_out = (
        Message("A taper does not aim for this limit, and {method=minimax} does.")
        if is_taper
        else "Add elements, or ease the limit."
    )
    # A difference beam has neither metric, whatever limits are left from its sum beam.
    if design.upper_sidelobe_db is not None and "upper_sidelobe_db" in metrics:
        worst = max(band, key=lambda each: each.upper_lobe[1])
        angle, level_db = worst.upper_lobe
        text = f"The upper side lobes reach {level_db:.1f} dB at {angle:.1f}°{at(design, worst)}. "
        more: dict[str, Any] = {"worst": worst.upper_lobe, "advice": text + way_out}
        yield Requirement.at_most(
            "upper_sidelobe_db",
            level_db,
            design.upper_sidelobe_db,
            "dB",
            allowance=SIDELOBE_ALLOWANCE_DB,
            limit_key="upper_sidelobe_db",
            **more,
        )
    if design.null_fill_db is not None and "null_fill_db" in metrics:
        worst = min(band, key=lambda each: each.lowest_fill[1])
        angle, level_db = worst.lowest_fill
        text = f"Below the peak the pattern dips to {level_db:.1f} dB at {angle:.1f}°"
        more = {"worst": worst.lowest_fill, "advice": f"{text}{at(design, worst)}. " + way_out}
        yield Requirement.at_least(
            "null_fill_db",
            level_db,
            design.null_fill_db,
            "dB",
            allowance=SIDELOBE_ALLOWANCE_DB,
            limit_key="null_fill_db",
            **more,
        )
    if design.method in _POINTING_IN_BEAMWIDTHS and not design.is_difference:
        yield _pointing(design, metrics)
    if (loss_db := metrics.get("band_loss_db")) is not None:
        text = (
            f"The beam squints by {metrics['squint_deg']:.2f}°, so the steered direction loses "
            f"{loss_db:.1f} dB at the edge of the band. Steer by time delay, or narrow the band."
        )
        yield condition(design, "max_band_loss_db", "band_loss_db", loss_db, "dB", advice=text)
    if "sum_sidelobe_db" in metrics:
        level_db = metrics["sum_sidelobe_db"]
        yield Requirement.at_most(
            "sum_sidelobe_db",
            level_db,
            design.sidelobe_db,
            "dB",
            allowance=SIDELOBE_ALLOWANCE_DB,
            limit_key="sidelobe_db",
            advice=f"The side lobes of the sum beam reach {level_db:.1f} dB.",
        )


def at(design: Design, pattern: Measurement) -> str:
    """Return the words that name a pattern's frequency, if the design has a band."""
    ghz = design.centre_ghz * pattern.freq_ratio
    return f" at {ghz:.5g} GHz" if design.fractional_bandwidth else ""


def _pointing(design: Design, metrics: Mapping[str, Any]) -> Requirement:
    peak_deg, width_deg = metrics["peak_deg"], metrics["beamwidth_deg"] or 60
    allowed_deg = float(f"{_POINTING_IN_BEAMWIDTHS[design.method] * width_deg:.2g}")
    return Requirement(
        metric="peak_deg",
        excess=abs(peak_deg - design.steer_deg) - allowed_deg,
        target=f"{design.steer_deg:g}° ± {allowed_deg:g}°",
        key="steer_deg",
        worst=(peak_deg, 0.0),
        advice=Message(
            "The peak is at {peak:.1f}°, and not at {steer_deg=}. A grating lobe, the element's "
            "pattern or the hardware's steps pull it away.",
            design,
            peak=peak_deg,
        ),
    )
