"""The templates that a workshop needs: the central curve, and the ribs that cross it."""

import numpy as np

from arraydash.arrays import Floats
from arraydash.inputs.wording import typeset
from arraydash.results.csv_file import Columns

from ..inputs.design import Design
from ..physics.feed import dot, length
from ..physics.mesh import Mesh
from ..physics.sheet import GridSheet, reflected

_SPINE_POINTS = 41
_POLARISATIONS = {
    "slant45": "45° from upright to +x",
    "vertical": "upright",
    "horizontal": "along x",
}


def templates(design: Design, mesh: Mesh) -> Columns:
    """Return the columns of build.csv.

    Each rib is flat, in the plane of x and its reflected rays.
    """
    sheet, parts = GridSheet(mesh.points), ["Central curve"] * _SPINE_POINTS
    spine, _ = sheet.patch(_evenly(mesh, _SPINE_POINTS), np.zeros(1))
    rows = _evenly(mesh, design.ribs)
    ribs, _ = sheet.patch(rows, np.linspace(-1, 1, design.rib_points))
    roots, normals = sheet.patch(rows, np.zeros(1))
    leaving = reflected(roots, normals)
    tilt = np.degrees(np.arctan2(leaving[1], leaving[2])).repeat(design.rib_points)
    parts += [f"Rib {n + 1}" for n in range(design.ribs) for _ in range(design.rib_points)]
    x, y, z = np.hstack([spine[..., 0], ribs.reshape(3, -1)]).round(3)
    none = [None] * _SPINE_POINTS
    return {
        "part": parts,
        "x_mm": x,
        "y_mm": y,
        "z_mm": z,
        "rib_depth_mm": [*none, *dot(ribs - roots, leaving).ravel().round(3).tolist()],
        "rib_tilt_deg": [*none, *tilt.round(3).tolist()],
    }


def outline(mesh: Mesh) -> Columns:
    """Return the columns of rim.csv, whose points go once round the rim."""
    grid = mesh.points
    sides = grid[:, 0, :-1], grid[:, :-1, -1], grid[:, -1, :0:-1], grid[:, :0:-1, 0]
    return dict(zip(("x_mm", "y_mm", "z_mm"), np.hstack(sides).round(6), strict=True))


def notes(design: Design) -> list[str]:
    """Return the sentences that the Build tab shows above the templates."""
    place = ", ".join(f"{mm:g}" for mm in design.feed_offset_mm or (0, 0, 0))
    point = "The feed file's origin" if design.feed_file else "The feed's phase centre"
    side = "above" if design.feed_tilt_deg >= 0 else "below"
    return [
        typeset(
            f"{point} is at ({place}) mm. It looks {abs(design.feed_tilt_deg):g}° {side} −z, "
            f"polarised {_POLARISATIONS[design.polarisation]}."
        ),
        "The beam leaves along +z, and y is up. Each rib is flat: cut its outline from the depth "
        "against x, and tilt its plane up from z by the rib's tilt.",
    ]


def _evenly(mesh: Mesh, count: int) -> Floats:
    """Return the v of points that are evenly spaced along the central curve."""
    arc = np.r_[0, length(np.diff(mesh.central, axis=1)).cumsum()]
    return np.interp(np.linspace(0, arc[-1], count), arc, np.linspace(-1, 1, arc.size))
