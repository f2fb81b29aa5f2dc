"""Bruintjes et al.'s fit of a measured element, by two polynomials in ψ."""

import numpy as np
from numpy.polynomial import Polynomial

from arraydash.arrays import Floats
from arraydash.arrays.element import Gain

_ORDER = 5


def piecewise_polynomial(theta_deg: Floats, gain_db: Floats, split_sine: float) -> Gain:
    """Return the element's gain in dB as a function of θ in degrees, by the paper's fit.

    The fit is eq. 15 of Bruintjes et al.: a fifth-order polynomial in sin θ on either side of
    ``split_sine``. Both arrays have shape (samples,).

    The paper shifts the element until its fixed null lies at ±π and splits the fit at the
    horizon. Unshifted, that is a split at the null. As in its section V, one polynomial serves
    everywhere when a side has too few points for its own.
    """
    sine = np.sin(np.radians(np.clip(theta_deg, -90, 90)))
    below = sine <= split_sine
    if min(below.sum(), (~below).sum()) > _ORDER + 1:
        left, right = (
            Polynomial.fit(sine[side], gain_db[side], _ORDER) for side in (below, ~below)
        )
    else:
        left = right = Polynomial.fit(sine, gain_db, min(_ORDER, sine.size - 1))

    def fitted_db(angle_deg: Floats) -> Floats:
        at = np.clip(np.sin(np.radians(angle_deg)), sine[0], sine[-1])
        return np.where(at <= split_sine, left(at), right(at))

    return fitted_db
