"""The plane in which some positions lie, and the axes that turn it into the x, y plane."""

import numpy as np

from . import Floats

FLAT_WL = 0.02
"""Elements within this of one plane are taken to lie in it. It is 7° of phase at broadside."""


def normal_of(places: Floats) -> Floats:
    """Return the unit normal of the plane that best fits positions of shape (elements, 3).

    Of the planes that hold a straight line, it is the one that faces most nearly along z.
    """
    _, spreads, ways = np.linalg.svd(places - places.mean(axis=0), full_matrices=len(places) < 3)
    if spreads[1] > 1e-3 * spreads[0]:
        return ways[2]
    start = np.eye(3)[2 if abs(ways[0, 2]) < 0.9 else 0]
    normal = start - (start @ ways[0]) * ways[0]
    return normal / np.linalg.norm(normal)


def axes_facing(normal: Floats) -> Floats:
    """Return the x, y and z of an array that faces along ``normal``, as rows.

    Its x stays as near the old x as it can, or for an array that faces along x, the old y. An
    upright array has its y upwards.
    """
    start = np.eye(3)[0 if abs(normal[0]) < 0.9 else 1]
    x = start - (start @ normal) * normal
    x /= np.linalg.norm(x)
    y = np.cross(normal, x)
    sign = -1 if y[2] < -0.9 else 1
    return np.array([sign * x, sign * y, normal]).round(12) + 0


def own_axes(places: Floats) -> Floats:
    """Return `axes_facing` for positions alone, which do not say which side is the front.

    The front is chosen so that the new x and y run the same way as the old axes nearest them.
    """
    normal = normal_of(places)

    def agreement(axes: Floats) -> float:
        return sum(np.sign(axis[np.abs(axis).argmax()]) for axis in axes[:2])

    return max((axes_facing(normal), axes_facing(-normal)), key=agreement)


def off_plane(places: Floats) -> float:
    """Return how far the farthest of these positions lies from their middle height."""
    return float(np.ptp(places[:, 2]) / 2)


def in_words(direction: Floats) -> str:
    """Return a unit vector as "+z" or "−x", or else as its three components."""
    axis = int(np.abs(direction).argmax())
    if abs(direction[axis]) > 0.9999:
        return f"{'+' if direction[axis] > 0 else '−'}{'xyz'[axis]}"
    return "({:z.3f}, {:z.3f}, {:z.3f})".format(*direction)
