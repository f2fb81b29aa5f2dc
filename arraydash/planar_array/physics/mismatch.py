"""The ports' active reflection and the realised gain, for one beam and against the scan angle."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import from_polar, mesh, sines
from arraydash.arrays.factor import field_db, power_db
from arraydash.arrays.model import Array
from arraydash.arrays.probes import power_of

from .feed import Feed

SCAN_PLANES_DEG = (0, 45, 90)
SCAN_THETA_DEG = np.linspace(-85, 85, 69)
_STRONG = 10 ** (-10 / 20)
_MANY_PORTS = 256  # beyond which the scan is sampled more coarsely


@dataclass(frozen=True, eq=False)
class Scan:
    """The reflection and the gain as a beam is steered. Each is None if the model lacks it."""

    reflection_db: Floats | None
    """The worst active reflection, shape (v, u), each from −1 to 1. It is NaN out of view."""
    gain_dbi: Floats | None
    """The realised gain in the steered direction, shape (`SCAN_PLANES_DEG`, `SCAN_THETA_DEG`)."""


def scan(beam: Array, feed: Feed, amplitudes: Floats) -> Scan:
    """Steer these amplitudes over the hemisphere. ``beam`` radiates the wanted polarisation."""
    reflection_db = gain_dbi = None
    if (s_matrix := beam.s_matrix()) is not None:
        axis = sines(40 if beam.elements <= _MANY_PORTS else 20)
        points = mesh(axis, axis)
        reflection_db, seen = np.full(points.shape, np.nan), np.abs(points) <= 1
        reflection_db[seen] = worst_reflection_db(s_matrix, scanned(feed, amplitudes, points[seen]))
    if beam.has_gain:
        cuts = (from_polar(SCAN_THETA_DEG, phi) for phi in SCAN_PLANES_DEG)
        gain_dbi = np.array([scan_gain_dbi(beam, feed, amplitudes, cut) for cut in cuts])
    return Scan(reflection_db, gain_dbi)


def worst_reflection_db(s_matrix: Complexes, weights: Complexes) -> Floats:
    """Return the highest active reflection among ports driven within 10 dB of the strongest.

    A weakly driven port mostly returns its neighbours' power, so its own ratio says little. The
    weights have shape (..., ports), and the result (...).
    """
    sizes = np.abs(weights)
    is_strong = sizes >= (_STRONG - 1e-9) * sizes.max(axis=-1, keepdims=True)
    ratios = np.abs(weights @ s_matrix.T) / np.where(is_strong, sizes, np.inf)
    return field_db(ratios.max(axis=-1))


def port_figures(antenna: Array, weights: Complexes, peak_db: float) -> dict[str, float]:
    """Return the realised gain and the reflections that the model knows, by their metrics' keys.

    ``peak_db`` is 10 log |F|² at the beam's peak.
    """
    found, incident = {}, np.vdot(weights, weights).real
    if antenna.has_gain:
        found["realised_gain_dbi"] = peak_db - float(power_db(incident))
    if (s_matrix := antenna.s_matrix()) is not None:
        found["reflected_power_frac"] = float(np.sum(np.abs(s_matrix @ weights) ** 2) / incident)
        found["active_reflection_db"] = float(worst_reflection_db(s_matrix, weights))
    return found


def scanned(feed: Feed, amplitudes: Floats, points: Complexes) -> Complexes:
    """Return these amplitudes steered by geometry to each direction, shape (directions, ports)."""
    if feed.element_steering == "none":
        return amplitudes * np.array([feed.steering(point) for point in points])
    return amplitudes * feed.aperture.phases(points).conj()


def scan_gain_dbi(beam: Array, feed: Feed, amplitudes: Floats, points: Complexes) -> Floats:
    """Return the realised gain towards each listed direction, with the beam steered there."""
    field = np.sum(beam.port_fields(points) * scanned(feed, amplitudes, points), axis=-1)
    return power_db(power_of(field) / np.sum(amplitudes**2))
