"""The filter at broadside as a two-port, in Touchstone 1."""

import numpy as np

from ..physics.measure import Survey
from ..physics.stack import Waves

_POINTS = 401
_FREE_SPACE_OHM = 376.73


def to_touchstone(survey: Survey, frequency_ghz: float, span: float) -> bytes:
    """Return the .s2p file for f/f₀ within 1 ± ``span``, with a port on each face."""
    waves = Waves.at(1 + span * np.linspace(-1, 1, _POINTS), 0)
    forward, backward = survey.scatter(waves), survey.scatter(waves, backward=True)
    s = np.c_[forward.reflection, forward.transmission, backward.transmission, backward.reflection]
    rows = np.c_[waves.frequency * frequency_ghz, np.ascontiguousarray(s).view(float)]
    lines = [
        f"! Strip-grid angular filter at broadside, {survey.polarisation} polarisation",
        "! The reference planes are its two faces. The first port is at the lowest position.",
        f"# GHz S RI R {_FREE_SPACE_OHM}",
        *(" ".join(f"{value:.12g}" for value in row) for row in rows.tolist()),
    ]
    return "\n".join([*lines, ""]).encode("ascii")
