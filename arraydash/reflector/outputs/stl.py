"""A grid of points as a binary STL file."""

import numpy as np

from arraydash.arrays import Floats

from ..physics.feed import dot

# A header that starts with "solid" would be taken for the text form.
_HEADER = b"arraydash reflector: one sheet, in mm, with the feed at the origin".ljust(80)
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])


def to_stl(points: Floats) -> bytes:
    """Return two triangles for each cell of ``points`` (3, rows, columns), facing the origin."""
    grid = np.moveaxis(points, 0, -1)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    corners = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    if dot(normals.T, corners[:, 0].T).sum() > 0:
        corners, normals = corners[:, ::-1], -normals
    facets = np.zeros(len(corners), _FACET)
    facets["corners"] = corners
    facets["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    return _HEADER + len(facets).to_bytes(4, "little") + facets.tobytes()
