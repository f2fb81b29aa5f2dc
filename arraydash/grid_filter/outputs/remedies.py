"""The changes that may mend a missed filter, beyond those that its verdict names."""

from collections.abc import Collection, Iterator

from arraydash.errors import Remedy
from arraydash.message import Message, Quantity
from arraydash.results.proposals import smaller_errors

from ..inputs.design import Design

_ERRORS = (
    "spacing_sigma_mm",
    "width_sigma_mm",
    "spacer_permittivity_sigma",
    "substrate_permittivity_sigma",
)


def proposals(design: Design, missed: Collection[str], widths_free: bool) -> Iterator[Remedy]:
    """Yield changes to try, given the metrics whose requirements are missed."""
    if design.mode == "analyse":
        yield Remedy("Synthesise a stack", {"mode": "synthesise", "refine": True})
    elif not design.refine:
        yield Remedy("Refine the stack", {"refine": True})
    elif not widths_free and design.min_width_mm > 2 * design.strip_thickness_mm:
        width = Quantity("min_width_mm", design.min_width_mm / 2)
        label = Message("Etch lines down to {width}", width=width)
        yield Remedy(label, {width.key: width.value}, "hardware")
    if {*missed} == {"yield_frac"}:
        yield from smaller_errors(design, _ERRORS)
