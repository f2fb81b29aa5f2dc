"""A synthetic feed whose field is known exactly at every distance, and its sphere as a file.

It is a Huygens source at a complex point. Its far field is (1 + cos ψ)/2 · exp(b (cos ψ − 1)),
which is 56° wide at −10 dB for b = 9.3.
"""

import numpy as np

from arraydash.patterns import FieldSphere


def far_field(theta, phi, b=9.3, back_db=None, ahead_rad=0.0):
    """E_θ and E_φ. A second source may look backwards, and both may stand ahead of the origin."""
    cosine = np.cos(theta)
    front = (1 + cosine) / 2 * np.exp(b * (cosine - 1))
    back = 0 if back_db is None else 10 ** (back_db / 20) * (1 - cosine) / 2 * np.exp(-cosine - 1)
    phase = np.exp(1j * ahead_rad * cosine)
    return (front - back) * phase * np.cos(phi), -(front + back) * phase * np.sin(phi)


def ffd(sources, step_deg=(5, 15)):
    """An HFSS file, from the keywords of `far_field` by the frequency in GHz."""
    theta, phi = np.arange(0, 180.1, step_deg[0]), np.arange(0, 360, step_deg[1])
    lines = [f"0 180 {theta.size}", f"0 {phi[-1]} {phi.size}", f"Frequencies {len(sources)}"]
    for ghz, source in sources.items():
        fields = np.stack(
            far_field(*np.radians(np.meshgrid(theta, phi, indexing="ij")), **source), 2
        )
        rows = fields.astype(complex).reshape(-1, 2).view(float).round(5) + 0
        lines += [f"Frequency {ghz * 1e9:g}", *(" ".join(f"{x:g}" for x in row) for row in rows)]
    return "\n".join([*lines, ""]).encode()


def sphere(ghz=10, **source):
    return FieldSphere.read(ffd({ghz: source}), "synthetic.ffd")


def exact_fields(points, k, b=9.3):
    """E and ηH at (3, points) in the feed's axes, at the level of `far_field`."""
    reach = points + np.array([0, 0, 1j * b / k])[:, None]
    distance = np.sqrt(np.sum(reach**2, axis=0))
    unit, near = reach / distance, 1 / (1j * k * distance)
    wave = np.exp(-1j * k * distance - b) / (2 * distance)

    def dipole(axis):
        axis = np.array(axis, float)[:, None]
        along = np.sum(unit * axis, axis=0) * unit
        own = axis - along + (axis - 3 * along) * (near + near**2)
        return own * wave, np.cross(unit, axis, axis=0) * (1 + near) * wave

    (e_x, h_x), (h_y, curl_y) = dipole([1, 0, 0]), dipole([0, 1, 0])
    return e_x - curl_y, h_x + h_y
