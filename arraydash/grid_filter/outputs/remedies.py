"""The changes that may cure a filter's miss, beyond those that its verdict names."""

from collections.abc import Iterator, Mapping

from arraydash.errors import Remedy
from arraydash.message import Message, Quantity
from arraydash.results.proposals import smaller_errors
from arraydash.results.requirement import Requirement

from ..inputs.design import Design
from ..inputs.materials import FOAMS, LAMINATES, METALS, OTHER

_ERRORS = (
    "spacing_sigma_mm",
    "width_sigma_mm",
    "spacer_permittivity_sigma",
    "substrate_permittivity_sigma",
)
_MIL_MM = 0.0254
_FILMS_MIL = (3, 2, 1, 0.5)
_BOARDS_MIL = (60, 30, 20, 10, 5)
"""The usual thicknesses of flexible films and of laminates."""
_LEAK_ALLOWANCE_DB = 1.0
_LOSS_SHARES = (0.5, 0.2)


def proposals(
    design: Design, missed: Mapping[str, Requirement], widths_free: bool
) -> Iterator[Remedy]:
    """Yield changes to try, given the requirements that are missed, by their metrics."""
    if design.mode == "analyse":
        yield Remedy("Synthesise a stack", {"mode": "synthesise", "refine": True})
    elif not design.refine:
        yield Remedy("Refine the stack", {"refine": True})
    else:
        yield from _other_hardware(design, missed, widths_free)
    if {*missed} == {"yield_frac"}:
        yield from smaller_errors(design, _ERRORS)


def _other_hardware(
    design: Design, missed: Mapping[str, Requirement], widths_free: bool
) -> Iterator[Remedy]:
    rejection = missed.get("stop_rejection_db")
    leaks = rejection is not None and rejection.limit_key == "stop_end_deg"
    if rejection and leaks:
        yield from _thinner_laminates(design, rejection.excess or 0)
    if not widths_free and design.min_width_mm > 2 * design.strip_thickness_mm:
        width = Quantity("min_width_mm", design.min_width_mm / 2)
        label = Message("Etch lines down to {width}", width=width)
        yield Remedy(label, {width.key: width.value}, "hardware")
    # A search trades loss against rejection, so heat may be the cause of either miss.
    if "pass_loss_db" in missed or (rejection and not leaks):
        yield from _less_loss(design)
    if {*missed} != {"yield_frac"} and FOAMS.name(design) != "air":
        air = {FOAMS.key: "air", **FOAMS.values("air"), "spacer_permittivity_sigma": 0}
        yield Remedy("Leave air between the planes", air, "hardware")


def _thinner_laminates(design: Design, excess_db: float) -> Iterator[Remedy]:
    """Yield the two thickest laminates that may close a leak near grazing incidence.

    The leaked field is proportional to the thickness.
    """
    needed_mm = design.substrate_thickness_mm * 10 ** (-(excess_db + _LEAK_ALLOWANCE_DB) / 20)
    sizes = [*_BOARDS_MIL, *_FILMS_MIL]
    for mils in [each for each in sizes if each * _MIL_MM <= needed_mm][:2] or sizes[-1:]:
        thickness = Quantity("substrate_thickness_mm", round(mils * _MIL_MM, 4))
        if thickness.value < design.substrate_thickness_mm:
            changes: dict[str, float | str] = {thickness.key: thickness.value}
            if mils in _FILMS_MIL:  # the named laminates are boards
                changes["substrate_material"] = OTHER
            label = Message("Etch on a laminate of {thickness}", thickness=thickness)
            yield Remedy(label, changes, "hardware")


def _less_loss(design: Design) -> Iterator[Remedy]:
    copper = METALS.values("copper")
    if 0 < (design.conductivity_s_per_m or 0) < copper["conductivity_s_per_m"]:
        yield Remedy("Use copper", {METALS.key: "copper", **copper}, "hardware")
    for share in _LOSS_SHARES:
        changes: dict[str, float | str] = {}
        for catalogue in (FOAMS, LAMINATES) if design.substrate_thickness_mm else (FOAMS,):
            # No material is asked for that is better than the best one that is listed.
            least = min(filter(None, (each.values[1] for each in catalogue.entries.values())))
            key = catalogue.numbers[1]
            if (tangent := getattr(design, key)) > least:
                changes |= {key: max(float(f"{share * tangent:.2g}"), least), catalogue.key: OTHER}
        if changes:
            label = "Use dielectrics with less loss"
            if len(changes) == 2:
                label = f"Use a loss tangent of {next(iter(changes.values())):g}"
            yield Remedy(label, changes, "hardware")
