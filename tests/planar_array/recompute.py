"""A planar array's figures from its exported weights, by plain sums that share no code with it."""

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.special import hyp0f1

from arraydash.results.csv_file import to_csv

from ..tables import read_csv


def exported(result, name="excitations.csv"):
    return read_csv(to_csv(result.table(name)))


class Array:
    """From the columns of excitations.csv, on cos^q elements."""

    def __init__(self, table, q=1.0):
        self.x, self.y, self.q = table["x_wl"], table["y_wl"], q
        self.weights = table["amplitude"] * np.exp(1j * np.radians(table["phase_deg"]))
        gaps = np.subtract.outer(self.x, self.x) ** 2 + np.subtract.outer(self.y, self.y) ** 2
        kernel = hyp0f1((q + 3) / 2, -(np.pi**2) * gaps) / (2 * q + 2)
        self.mean = (self.weights.conj() @ kernel @ self.weights).real

    def _dbi(self, field, u, v):
        gain = np.maximum(1 - u**2 - v**2, 0) ** (self.q / 2)
        return 10 * np.log10(gain * np.abs(field) ** 2 / self.mean + 1e-30)

    def dbi(self, u, v):
        u, v = np.broadcast_arrays(u, v)
        terms = np.exp(2j * np.pi * (u[..., None] * self.x + v[..., None] * self.y))
        return self._dbi(terms @ self.weights, u, v)

    def map(self, count=601):
        """u, v and dBi on a square; −∞ beyond the horizon."""
        axis = np.linspace(-1, 1, count)
        across, down = (np.exp(2j * np.pi * np.outer(axis, each)) for each in (self.x, self.y))
        u, v = np.meshgrid(axis, axis)
        level = self._dbi((down * self.weights) @ across.T, u, v)
        return u, v, np.where(u**2 + v**2 <= 1, level, -np.inf)


def at_frequency(table, ratio, centre_ghz=1.0):
    """The columns of excitations.csv at this multiple of the centre frequency."""
    lag_deg = 0.36 * (ratio - 1) * centre_ghz * table.get("delay_ps", 0)
    moved = {key: table[key] * ratio for key in ("x_wl", "y_wl")}
    return table | moved | {"phase_deg": table["phase_deg"] - lag_deg}


def table_beams(result):
    """Each beam of codebook.csv as a table like excitations.csv, with its u and v."""
    own, book = exported(result), exported(result, "codebook.csv")
    for number, (az, el) in enumerate(np.radians(result.design.beam_angles_deg), 1):
        rows = {key: values[book["beam"] == number] for key, values in book.items()}
        yield own | rows, (np.cos(el) * np.sin(az), np.sin(el))


def off_axis_deg(u, v, u0, v0):
    heights = np.sqrt(np.maximum(1 - u**2 - v**2, 0) * (1 - u0**2 - v0**2))
    return np.degrees(np.arccos(np.clip(u * u0 + v * v0 + heights, -1, 1)))


def sines(theta_deg, phi_deg):
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    return np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)


def from_polygon(corners, u, v):
    """Whether each point is inside, by its winding number, and its distance from the outline."""
    winding, distance = 0, np.inf
    for (a, b), (c, d) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        winding = winding + np.angle((c - u + 1j * (d - v)) / (a - u + 1j * (b - v) + 1e-300))
        along = (((u - a) * (c - a) + (v - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2)).clip(0, 1)
        distance = np.minimum(distance, np.hypot(u - a - along * (c - a), v - b - along * (d - b)))
    return np.abs(winding) > 3, distance


def _cone(null):
    off, turn = np.meshgrid(np.radians(np.linspace(0, null.radius_deg, 25)), np.arange(120) / 19.1)
    theta, phi = np.radians([null.theta_deg, null.phi_deg])
    x, y = np.sin(off) * np.cos(turn), np.sin(off) * np.sin(turn)
    out = x * np.cos(theta) + np.cos(off) * np.sin(theta)
    in_front = np.cos(off) * np.cos(theta) - x * np.sin(theta) >= 0
    point = ((out + 1j * y) * np.exp(1j * phi))[in_front]
    return point.real, point.imag


def _shape_db(design, corners, u, v):
    if design.shape == "flat":
        return 0 * u
    orbit = 6371 + design.altitude_km
    sine = np.append(np.hypot(u, v), np.hypot(*corners.T).max())
    slant = orbit * np.sqrt(1 - sine**2) - np.sqrt(6371**2 - (orbit * sine) ** 2)
    return 20 * np.log10(slant[:-1] / slant[-1])


def _footprint(array, design, u, v, level):
    corners = np.array([(corner.u, corner.v) for corner in design.footprint])
    inside, distance = from_polygon(corners, u, v)
    ends = np.roll(corners, -1, axis=0)
    edge = np.linspace(corners, ends, 100).reshape(-1, 2).T
    error = np.r_[level[inside], array.dbi(*edge)]
    error -= _shape_db(design, corners, np.r_[u[inside], edge[0]], np.r_[v[inside], edge[1]])
    found = {"ripple_db": np.ptp(error) / 2, "edge_directivity_dbi": error.min()}
    lobe = level[~inside & (distance >= design.transition_uv)].max()
    return found | {"directivity_dbi": level.max()}, lobe, error.min() + np.ptp(error) / 2


def figures(array, design, steer=None, ratio=1):
    """By dense sampling, so a lobe can read a little low, and never high.

    At an edge of the band, ``steer`` is the u and v to which the beam has moved.
    """
    u, v, level = array.map()
    u0, v0 = steer or sines(design.steer_theta_deg, design.steer_phi_deg)
    if design.method == "footprint":
        found, lobe, reference = _footprint(array, design, u, v, level)
    else:
        tops = (level == maximum_filter(level, 5)) & np.isfinite(level)
        gaps = np.hypot(u[tops] - u0, v[tops] - v0)
        own = np.argsort(gaps + (level[tops] < level.max() - 9))[
            : 1 + (design.difference != "none")
        ]
        reference, lobe = level[tops][own].max(), np.delete(level[tops], own).max()
        found = {"directivity_dbi": reference}
    if design.method in ("pencil", "thinned"):
        a, b, turn = design.mainlobe_u / ratio, design.mainlobe_v / ratio, np.arange(720) / 114.6
        beyond = np.hypot((u - u0) / a, (v - v0) / b) >= 1
        rim = np.array([u0 + a * np.cos(turn), v0 + b * np.sin(turn)])
        rim = rim[:, np.hypot(*rim) <= 1]
        sides = np.r_[level[beyond], array.dbi(*rim)]
        lobe = sides.max()
        if design.difference == "none":
            reference = array.dbi(u0, v0)
        if design.envelope:
            aim = sines(design.steer_theta_deg, design.steer_phi_deg)
            angle = off_axis_deg(np.r_[u[beyond], rim[0]], np.r_[v[beyond], rim[1]], *aim)
            rows = np.array([(np.log(row.angle_deg), row.level_dbi) for row in design.envelope])
            found["envelope_excess_db"] = np.max(sides - np.interp(np.log(angle), *rows.T))
    if design.nulls:
        excesses = [array.dbi(*_cone(null)).max() - null.level_db for null in design.nulls]
        found["null_excess_db"] = max(excesses) - reference
    return found | {"sidelobe_db": lobe - reference}


def meets(found, design):
    lobes = found.get("envelope_excess_db", found["sidelobe_db"] - design.sidelobe_db)
    lobes = max(lobes, found.get("null_excess_db", 0))
    return bool(lobes <= 0.1 and found.get("ripple_db", 0) <= design.ripple_db + 0.01)


def contradictions(metrics, found, design):
    """A grid steps over the skirt on a footprint's rim, which falls by up to 1 dB a step."""
    lobes = ("sidelobe_db", "band_sidelobe_db", "beam_sidelobe_db", "sum_sidelobe_db")
    slack = dict.fromkeys(lobes, 0.6 if design.method == "footprint" else 0.1)
    slack |= {"null_excess_db": 0.1, "envelope_excess_db": 0.1}
    return tuple(
        f"{key} is {metrics[key]:.3f}, but {value:.3f} from the weights"
        for key, value in found.items()
        if not -0.03 <= metrics[key] - value <= slack.get(key, 0.03)
    )
