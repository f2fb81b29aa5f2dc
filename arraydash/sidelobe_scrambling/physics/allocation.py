"""The split of the interference among its beams that scrambles the worst side lobe most."""

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import array_factor
from arraydash.arrays.lobes import minima
from arraydash.errors import InputError

_SAMPLES_PER_LOBE = 64
_MOST_ROUNDS, _SLACK = 20, 1e-3
_MARGIN = 2  # rms errors added to the information's field
_LEAST_FIELD = 1e-3  # keeps the programme well scaled in the information's nulls


def equal_split(ports: int) -> Floats:
    """Return equal shares of the power for the N − 1 interference beams."""
    return np.full(ports - 1, 1 / (ports - 1))


def best_split(beams: Complexes, wanted_psi: float, horizon_psi: float, scatter: float) -> Floats:
    """Return the shares p_k of beams 1 to N − 1 that scramble the worst side lobe most.

    ``beams`` has shape (elements, beams), with the information first. The shares maximise the
    lowest ratio of interference to information, Σ p_k |g_k|² / (|g_0| + 2s)², over the visible side
    lobes. That ratio is linear in p, so a linear programme finds the optimum.

    ``scatter`` is s², the mean power that random errors add at every angle. Without it, errors
    would fill nulls of the information that have no interference to cover them. Noise is left out,
    because the aim is a floor that holds at any SNR. Grating lobes are left out too, because no
    split can scramble them.
    """
    offsets = _sidelobe_offsets(len(beams), -horizon_psi - wanted_psi, horizon_psi - wanted_psi)
    if not offsets.size:
        return equal_split(len(beams))
    fields = np.abs(array_factor(beams.T, wanted_psi + offsets))
    information = np.maximum(fields[0] + _MARGIN * np.sqrt(scatter), _LEAST_FIELD)
    ratios = (fields[1:] / information).T ** 2
    # Few angles bind, so start with some and add the dips that the last answer left too low.
    used = np.arange(offsets.size) % (_SAMPLES_PER_LOBE // 4) == 0
    for _ in range(_MOST_ROUNDS):
        shares = _maximin(ratios[used])
        reached = ratios @ shares
        dips = minima(np.r_[np.inf, reached, np.inf]) - 1
        missed = dips[reached[dips] < (1 - _SLACK) * reached[used].min()]
        if not missed.size:
            break
        used[missed] = True
    return shares


def _maximin(ratios: Floats) -> Floats:
    """Return the shares that maximise the least entry of ``ratios @ shares``."""
    from scipy.optimize import linprog

    angles, count = ratios.shape
    found = linprog(
        np.r_[np.zeros(count), -1],
        A_ub=np.c_[-ratios, np.ones(angles)],
        b_ub=np.zeros(angles),
        A_eq=np.r_[np.ones(count), 0][None],
        b_eq=[1],
    )
    if not found.success:
        raise InputError("No best split was found for this lens. Use equal beams.", "allocation")
    shares = np.maximum(found.x[:-1], 0)
    return shares / shares.sum()


def _sidelobe_offsets(ports: int, start_psi: float, stop_psi: float) -> Floats:
    """Return ψ − ψ₀ over the visible side lobes, folded into one period, with any horizon."""
    lobe = 2 * np.pi / ports
    grid = lobe * np.linspace(1, ports - 1, _SAMPLES_PER_LOBE * (ports - 2) + 1)
    in_view = (grid - start_psi) % (2 * np.pi) <= stop_psi - start_psi
    ends = np.array([start_psi, stop_psi]) % (2 * np.pi)
    return np.r_[grid[in_view], ends[np.abs(ends - np.pi) < np.pi - lobe]]
