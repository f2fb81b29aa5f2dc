"""Array mathematics that the problems share.

θ is from broadside, time goes as e^{+jωt}, and AF = Σ I_n e^{+jnψ} with ψ = kd sin θ.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names say what an array holds. To mypy all are alike, since numpy's releases disagree on the
# type of a product or a maximum.
Floats = NDArray[Any]
Complexes = NDArray[Any]
Integers = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

LIGHT_MM_GHZ = 299.792458
"""The speed of light: a wavelength in mm is this over the frequency in GHz."""
