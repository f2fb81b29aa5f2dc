"""Each plane's etching mask, as DXF."""

import io
import math
from collections.abc import Mapping
from typing import Any

from ..inputs.design import Design
from ..physics.stack import Plane

MOST_PERIODS = 2000


def side_mm(design: Design, metrics: Mapping[str, Any]) -> float:
    """Return the filter's size, or the aperture's if the filter has no −3 dB angle."""
    return metrics["filter_size_mm"] or design.aperture_mm


def to_dxf(plane: Plane, period_wl: float, wavelength_mm: float, least_side_mm: float) -> bytes:
    """Return a plane's mask in mm: a square of whole periods, as the incoming wave sees it.

    The strips are upright.

    Layer COPPER has a closed outline of each strip that is to remain, and layer OUTLINE has the
    panel. All planes share the panel, so that lining up its edges lines up their offsets.
    """
    import ezdxf

    period = period_wl * wavelength_mm
    count = min(math.ceil(least_side_mm / period), MOST_PERIODS)
    side = count * period
    drawing = ezdxf.new("R2010", units=ezdxf.units.MM)
    drawing.layers.add("COPPER", color=30)
    drawing.layers.add("OUTLINE", color=8)

    def rectangle(left: float, right: float, layer: str) -> None:
        corners = [(left, 0), (right, 0), (right, side), (left, side)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    rectangle(0, side, "OUTLINE")
    for width, offset in zip(plane.widths, plane.offsets, strict=True):
        half, first = width * wavelength_mm / 2, (offset * wavelength_mm + period / 2) % period
        for centre in (first + index * period for index in range(-1, count + 1)):
            left, right = max(centre - half, 0), min(centre + half, side)
            if right - left > 1e-6 * half:
                rectangle(left, right, "COPPER")
    drawing.set_modelspace_vport(1.1 * side, (side / 2, side / 2))
    text = io.StringIO()
    drawing.write(text)
    return drawing.encode(text.getvalue())
