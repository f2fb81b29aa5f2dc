"""The stack-up: every layer in the order that the wave meets it, in mm."""

from collections.abc import Iterator, Mapping
from typing import Any

from arraydash.results.csv_file import Columns

from ..inputs.design import Design
from ..inputs.materials import FOAMS, LAMINATES, METALS, Catalogue
from ..physics.stack import Stack
from .dxf import side_mm

_HEADERS = (
    "layer",
    "material",
    "depth_mm",
    "thickness_mm",
    "width_mm",
    "slot_mm",
    "period_mm",
    "offset_mm",
    "permittivity",
    "loss_tangent",
    "conductivity_s_per_m",
)


def stack_up(design: Design, stack: Stack) -> Columns:
    """Return the columns of build.csv, with a row for each strip, laminate and spacer."""
    rows = list(_layers(design, stack))
    for row in rows:
        row |= {key: round(row[key] * design.wavelength_mm, 6) for key in row if key[-3:] == "_mm"}
    return {header: [row.get(header) for row in rows] for header in _HEADERS}


def notes(design: Design, metrics: Mapping[str, Any]) -> list[str]:
    """Return the sentences that the Build tab shows above the stack-up."""
    metal = "Widths are as finished, with no allowance for undercut."
    if not design.strip_thickness_mm:
        metal = "The strips are modelled as ideal sheets, but even foil retunes a filter."
    return [
        "The wave meets the layers in this order. Each depth is that of the near face.",
        f"{metal} Each panel must be at least "
        f"{side_mm(design, metrics):.0f} mm square, as mask_plane_N.dxf draws it.",
    ]


def _layers(design: Design, stack: Stack) -> Iterator[dict[str, Any]]:
    """Yield the row of each layer, with its lengths still in wavelengths."""
    places = zip(stack.planes, stack.positions.tolist(), strict=True)
    for number, (plane, depth) in enumerate(places, 1):
        slots = plane.slots(stack.period).tolist()
        for width, offset, slot in zip(plane.widths, plane.offsets, slots, strict=True):
            yield {
                "layer": f"Strips {number}",
                "material": METALS.label(design) or "Metal",
                "depth_mm": depth,
                "thickness_mm": stack.metal,
                "width_mm": width,
                "slot_mm": slot,
                "period_mm": stack.period,
                "offset_mm": offset,
                "conductivity_s_per_m": design.conductivity_s_per_m,
            }
        behind = depth + stack.metal
        if stack.thickness:
            yield _dielectric(design, LAMINATES, f"Substrate {number}", behind, stack.thickness)
        if number < len(stack.planes):
            clear = stack.gaps[number - 1] - stack.thickness - stack.metal
            yield _dielectric(design, FOAMS, f"Spacer {number}", behind + stack.thickness, clear)


def _dielectric(
    design: Design, catalogue: Catalogue, layer: str, depth: float, thickness: float
) -> dict[str, Any]:
    permittivity, loss_tangent = (getattr(design, key) for key in catalogue.numbers)
    return {
        "layer": layer,
        "material": catalogue.label(design) or "Dielectric",
        "depth_mm": depth,
        "thickness_mm": thickness,
        "permittivity": permittivity,
        "loss_tangent": loss_tangent,
    }
