"""The elevation cut with every effect, from an exported grid alone. It shares no code with the
library: the feed is a closed form, and the rim is in Michaeli's own terms, pole and all."""

import numpy as np

from .feeds import exact_fields
from .recompute import SLANT, cosine_planes, facets, feed_field


def _dot(a, b):
    return np.sum(a * b, axis=-1)


def _unit(a):
    return a / np.linalg.norm(a, axis=-1, keepdims=True)


def _incident(points, design, k, b):
    """E and ηH at unit power, (points, 3): of a cos^q feed, or of the synthetic one of size b."""
    if b is None:
        distance, rays = np.linalg.norm(points, axis=1)[:, None], _unit(points)
        field = feed_field(rays, design, cosine_planes(design.feed_beamwidth_deg))
        field = field * np.exp(-1j * k * distance) / distance
        return field, np.cross(rays, field)
    tilt, slant = np.radians(design.feed_tilt_deg), SLANT[design.polarisation]
    axis = np.array([0, np.sin(tilt), -np.cos(tilt)])
    p = np.cos(slant) * np.array([0, np.cos(tilt), np.sin(tilt)]) + [np.sin(slant), 0, 0]
    axes, c = np.array([p, np.cross(axis, p), axis]), np.linspace(-1, 1, 20001)
    power = np.trapezoid(((1 + c) / 2 * np.exp(b * (c - 1))) ** 2, c) / 2
    return [field.T @ axes / np.sqrt(power) for field in exact_fields(axes @ points.T, k, b)]


def _rim(grid, offset, incident, k, r):
    total, r = 0, r[:, None]
    for side in (grid, grid[::-1], grid.swapaxes(0, 1), grid.swapaxes(0, 1)[::-1]):
        first, second, third = (side[:3, 1:] + side[:3, :-1]) / 2
        step, s = np.diff(side[0], axis=0), _unit(first - offset)
        into = 4 * second - 3 * first - third
        b = _unit(into - _dot(into, _unit(step))[:, None] * _unit(step))
        n = _unit(np.cross(step, b))
        n = -n * np.sign(_dot(n, s))[:, None]
        t = np.cross(b, n)
        e_t, h_t = (_dot(field, t) for field in incident(first - offset))
        cos_in, cos_out, phi = _dot(s, t), _dot(r, t), np.arctan2(-_dot(s, n), -_dot(s, b))
        sin_in, sin2_out = np.sqrt(1 - cos_in**2), 1 - cos_out**2
        mu = (_dot(r, b) * sin_in + (cos_out - cos_in) * cos_in) / sin_in**2
        root, q, cot = np.sqrt(1 - mu), np.sqrt(2) * np.cos(phi / 2), cos_in / sin_in
        x, a = cos_out * _dot(r, b) / sin2_out, 2j / (k * sin_in)
        electric = -a * e_t * np.sqrt(2) * np.sin(phi / 2) / (sin_in * (root + q))
        electric += (
            a * h_t * (cot * np.cos(phi) + x + q * (mu * cot - x) / root) / (np.cos(phi) + mu)
        )
        magnetic = -a * h_t * _dot(r, n) / (sin2_out * root * (root + q))
        current = electric[..., None] * t - magnetic[..., None] * np.cross(r, t)
        weight = np.exp(1j * k * _dot(r, first)) * np.linalg.norm(step, axis=1)
        total = total + np.sum(current * weight[..., None], axis=1)
    return total


def co_polar(grid, design, frequency_ghz, theta_deg, b=None):
    """The complex field, whose square is the gain, with its phase about the origin."""
    k, offset = 2 * np.pi * frequency_ghz / 299.792458, np.array(design.feed_offset_mm)
    theta, slant = np.radians(theta_deg), SLANT[design.polarisation]
    r = np.c_[0 * theta, np.sin(theta), np.cos(theta)]

    def incident(points):
        return _incident(points, design, k, b)

    points, areas = facets(grid)
    if design.feed_shadow:
        reach, normals = points - offset, _unit(areas)
        leaving = _unit(reach) - 2 * _dot(_unit(reach), normals)[:, None] * normals
        clear = np.linalg.norm(np.cross(reach, leaving), axis=1) > design.feed_diameter_mm / 2
        points, areas = points[clear], areas[clear]
    currents = 2 * np.cross(areas, incident(points - offset)[1])
    integral = np.exp(1j * (k * r @ points.T)) @ currents
    if design.rim_currents:
        integral += _rim(grid, offset, incident, k, r)
    field, far = -1j * k / (4 * np.pi) * integral, 1e8
    if b is not None:
        field += incident(far * r)[0] * far * np.exp(1j * k * (far + r @ offset))[:, None]
    upright = np.c_[0 * theta, np.cos(theta), -np.sin(theta)]
    return _dot(field, np.cos(slant) * upright + [np.sin(slant), 0, 0])
