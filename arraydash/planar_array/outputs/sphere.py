"""The array's field over the whole sphere, as an HFSS far-field file (.ffd).

System simulators and ray tracers import that format, and so do this project's own readers.
"""

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.directions import from_polar
from arraydash.arrays.model import Array
from arraydash.arrays.polarisation import COMPONENTS, to_ludwig
from arraydash.patterns.readers.blocks import GAIN_OHM

SPHERE = "sphere.ffd"
_STEPS_DEG = (2.0, 1.0, 0.5)
_SAMPLES_PER_LOBE = 3


def to_ffd(
    antenna: Array, weights: Complexes, frequency_ghz: float | None, polarisation: str
) -> bytes:
    """Return rE_θ and rE_φ in peak volts for 1 W, with φ running fastest.

    The watt is incident if the model knows its realised gain, and radiated otherwise. An element
    whose polarisation is not known is given ``polarisation``, with "total" standing for y.
    """
    finest_deg = np.degrees(1 / (_SAMPLES_PER_LOBE * antenna.aperture.width_wl))
    step = next((each for each in _STEPS_DEG if each <= finest_deg), _STEPS_DEG[-1])
    theta, phi = np.arange(0, 180 + step / 2, step), np.arange(0, 360 + step / 2, step)
    halves = []
    for behind, some in ((False, theta[theta <= 90]), (True, theta[theta > 90])):
        # At a pole φ still sets the unit vectors, so the point keeps a trace of it.
        points = from_polar(np.clip(some, 1e-9, 180 - 1e-9)[:, None], phi)
        if antenna.element.is_polarised:
            halves.append(antenna.vector_field(weights, points, behind))
        else:
            pure = COMPONENTS.get(polarisation, COMPONENTS["y"]).conj()
            halves.append(np.multiply.outer(pure, antenna.far_field(weights, points, behind)[0]))
    watts = np.vdot(weights, weights).real if antenna.has_gain else antenna.mean_power(weights)
    e_x, e_y = np.concatenate(halves, axis=1) * np.sqrt(GAIN_OHM / watts)
    fields = np.ascontiguousarray(to_ludwig(e_x, e_y, -np.radians(phi)).reshape(2, -1).T)
    lines = [f"0 180 {theta.size}", f"0 360 {phi.size}"]
    if frequency_ghz:
        lines += ["Frequencies 1", f"Frequency {frequency_ghz * 1e9:.9e}"]
    numbers = (fields.view(float).round(9) + 0).ravel().tolist()
    rows = "%.6g %.6g %.6g %.6g\n" * len(fields) % tuple(numbers)
    return ("\n".join(lines) + "\n" + rows).encode()
