"""The changes that may cure a missed sequence, beyond those that its verdict names."""

import math
from collections.abc import Collection, Iterator

from arraydash.arrays.grating import clear_spacing_wl
from arraydash.errors import Remedy
from arraydash.message import Message, Quantity
from arraydash.results.proposals import respaced, smaller_errors

from ..inputs import specify
from ..inputs.defaults import clean_duty
from ..inputs.design import Design
from ..inputs.fields import MAX_PULSES_EACH

_ISOLATION_DB = 60


def proposals(design: Design, missed: Collection[str]) -> Iterator[Remedy | None]:
    """Yield changes to try, given the metrics whose requirements are missed."""
    nominal = {metric.removeprefix("clocked_") for metric in missed} - {"yield_frac"}
    if design.mode == "suppress" and "sideband_level_db" in nominal:
        for count in (design.pulses_per_element + 1, 2 * design.pulses_per_element + 2):
            if (count := min(count, MAX_PULSES_EACH)) > design.pulses_per_element:
                yield Remedy(f"Use {count} pulses each", {"pulses_per_element": count})
    if design.mode == "steer" and nominal:
        yield shorter_pulses(design)
    if design.mode == "analyse" and nominal and specify.errors_deg(design).any():
        target = next((h for h in design.harmonics if h), 1)
        yield Remedy("Re-time the pulses", {"mode": "compensate", "target_harmonic": target})
    if nominal:
        yield from _other_arrays(design, nominal)
    yield from _other_hardware(design, missed)


def shorter_pulses(design: Design) -> Remedy | None:
    """Propose the duty cycle that gives the steered harmonic a clean beam, if it is shorter."""
    duty = Quantity("max_duty_frac", clean_duty(design))
    label = Message("Use a duty cycle of {duty}", duty=duty)
    return (
        Remedy(label, {duty.key: duty.value}) if design.max_duty_frac > duty.value + 0.01 else None
    )


def clear_spacing(design: Design) -> Quantity:
    """Return the widest spacing with no grating lobe. A given sequence may point anywhere."""
    if not design.is_synthesised:
        return Quantity("spacing_wl", 0.5)
    sine = math.sin(math.radians(design.steer_deg)) if design.mode == "steer" else 0
    return Quantity("spacing_wl", clear_spacing_wl(sine, design.elements))


def closer(design: Design, share: float = 1.0) -> Remedy | None:
    """Propose this share of the clear spacing, if the elements are farther apart and can move."""
    spacing_wl = round(share * clear_spacing(design).value, 2)
    return respaced(spacing_wl) if _is_movable(design) and design.spacing_wl > spacing_wl else None


def _is_movable(design: Design) -> bool:
    return not (design.swept_files or design.positions_wl)


def _other_arrays(design: Design, missed: Collection[str]) -> Iterator[Remedy | None]:
    if "reflected_power_frac" in missed and _is_movable(design) and design.spacing_wl < 0.5:
        yield respaced(0.5)
    yield from (closer(design, share) for share in (1, 0.85))
    if design.mode == "steer" and (spacing := closer(design)) and (duty := shorter_pulses(design)):
        # Each fault hides the other, so neither change looks like progress alone.
        both = {**spacing.changes, **duty.changes}
        yield Remedy("Move the elements closer, and shorten the pulses", both, "geometry")
    if design.is_synthesised and _is_movable(design) and not specify.errors_deg(design).any():
        count = 2 * design.elements
        yield Remedy(f"Use {count} elements", {"elements": count}, "geometry")


def _other_hardware(design: Design, missed: Collection[str]) -> Iterator[Remedy]:
    if design.clock_mhz and any(each.startswith(("clocked", "target", "yield")) for each in missed):
        for factor in (2, 5, 20, 100):
            clock = Quantity("clock_mhz", factor * design.clock_mhz)
            label = Message("Use a clock of {clock}", clock=clock)
            yield Remedy(label, {clock.key: clock.value}, "hardware")
    if "yield_frac" in missed:
        yield from smaller_errors(design)
    known = {key: getattr(design, key) for key in ("phase_errors_deg", "fibre_errors_mm")}
    for times in (2, 5) if specify.errors_deg(design).any() else ():
        smaller = {key: [error / times for error in each] for key, each in known.items() if each}
        yield Remedy(f"Make the known errors {times} times smaller", smaller, "hardware")
    if design.switch_type == "reflective":
        yield Remedy("Use absorptive switches", {"switch_type": "absorptive"}, "hardware")
    if design.is_synthesised and design.on_off_db < _ISOLATION_DB:
        ratio = Quantity("on_off_db", _ISOLATION_DB)
        label = Message("Use switches with an on/off ratio of {ratio}", ratio=ratio)
        yield Remedy(label, {ratio.key: ratio.value}, "hardware")
