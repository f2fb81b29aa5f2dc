"""The lobes between the nulls, as Orchard–Elliott synthesis sees them: in ψ, not in θ."""

import numpy as np

from arraydash.arrays import Floats

from .mask import Specification
from .roots import Roots

_SAMPLES = np.linspace(-1, 1, 9)[1:-1]
_BESIDE_HORIZONS = np.outer([-1, 1], [1 - 1e-9, 1 + 1e-9]).ravel()
_ZOOMS = 3  # each narrows the search fourfold, leaving a lobe's height true to 0.003 dB


def lobe_peaks(roots: Roots, spec: Specification) -> tuple[Floats, Floats]:
    """Return the ψ at which each side lobe is worst, and its excess over its limit in dB.

    Both arrays have shape (nulls − 1,).
    """
    low, high = roots.nulls[:-1, None], roots.nulls[1:, None]
    lobes = np.arange(low.size)
    levels = {
        0: spec.lobe_levels_db(spec.right_db, low.size)[:, None],
        -1: spec.lobe_levels_db(spec.left_db, low.size)[::-1, None],
    }
    # The element's gain jumps at the horizon, so a lobe across it may peak on either side.
    horizons = low + (spec.horizon_psi * _BESIDE_HORIZONS - low) % (2 * np.pi)
    centre, reach = (low + high) / 2, (high - low) / 2
    for zoom in range(_ZOOMS):
        psi = centre + reach * _SAMPLES
        if zoom == _ZOOMS - 1:
            psi = np.hstack([psi, np.where(horizons < high, horizons, centre)])
        excess = roots.pattern_db(psi) + _weight_db(psi, spec, levels)
        best = excess.argmax(axis=1)
        centre, reach = psi[lobes, best, None], reach / 4
    return centre[:, 0], excess[lobes, best]


def _weight_db(psi: Floats, spec: Specification, levels: dict[int, Floats]) -> Floats:
    """Return the element's gain less the limit, in the worst direction that shares each ψ.

    ψ itself lies right of the beam and ψ − 2π left of it. Other turns are seen only beyond a
    grating lobe. Invisible space counts as 0 dB of gain, which keeps its lobes low too.
    """
    weight = np.full(psi.shape, -np.inf)
    for turns in (0, -1, 1, -2) if spec.spacing_wl > 0.5 else (0, -1):
        gain = np.interp(psi + 2 * np.pi * turns, *spec.element_by_psi, -np.inf, -np.inf)
        weight = np.maximum(weight, gain - levels.get(turns, spec.sidelobe_db))
    return np.where(np.isinf(weight), -spec.sidelobe_db, weight)
