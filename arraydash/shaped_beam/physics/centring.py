"""Design centring: move the weights to where most builds with random errors keep the mask."""

from contextlib import suppress

import numpy as np
from scipy.optimize import OptimizeResult, minimize
from scipy.special import expit

from arraydash.arrays import Complexes, Floats
from arraydash.progress import Enough, Progress, Step, silent

from .roots import normalised
from .sampled import SampledMask

DRAWS = 400
_STEPS = 60
_SHARPEST = 0.06  # the width of the smoothed step from pass to fail, in log q


def risk(weights: Complexes, mask: SampledMask, gains: Complexes) -> float:
    """Return the 85th percentile of the builds' worst excess over the mask, as a logarithm.

    Unlike the yield, this ranks designs even where nearly all builds pass or all fail. ``weights``
    has shape (elements,), and the complex errors ``gains`` have shape (draws, elements).
    """
    return float(np.percentile(_log_ratios(gains * weights, mask)[0], 85))


def centre(
    weights: Complexes,
    mask: SampledMask,
    gains: Complexes,
    weakest: float,
    progress: Progress = silent,
) -> Complexes:
    """Return weights near the given ones for which fewer builds fail, shape (elements,).

    L-BFGS minimises a smoothed count of the failures among ``gains``, shape (draws, elements). The
    amplitudes stay between ``weakest`` and 1.
    """
    # Far from the limit a sharp step would have no slope to follow.
    width = max(_SHARPEST, abs(float(np.median(_log_ratios(gains * weights, mask)[0]))) / 2)

    def failures(unknowns: Floats) -> tuple[float, Floats]:
        excess, slopes = _log_ratios(gains * _weights(unknowns), mask)
        fails = expit(excess / width)
        slope = (fails * (1 - fails) / width) @ slopes / fails.size
        return float(fails.mean()), np.r_[slope.real, -slope.imag]

    path = [np.r_[np.log(np.abs(weights)), np.angle(weights)]]

    def report(intermediate_result: OptimizeResult) -> None:
        path.append(intermediate_result.x.copy())
        progress(Step(len(path) / (_STEPS + 1), "Centring for yield", can_stop=True))

    bounds = [(np.log(weakest), 0)] * weights.size + [(None, None)] * weights.size
    with suppress(Enough):
        options = {"maxiter": _STEPS, "maxfun": 2 * _STEPS}
        minimize(failures, path[0], jac=True, bounds=bounds, callback=report, options=options)
    return normalised(_weights(path[-1]))


def _weights(unknowns: Floats) -> Complexes:
    nepers, phase = np.split(unknowns, 2)
    return np.exp(nepers + 1j * phase)


def _log_ratios(builds: Complexes, mask: SampledMask) -> tuple[Floats, Complexes]:
    """Return the log of each build's worst error over its limit, and its slope by log w_n."""
    radiated = mask.radiated(builds)
    size = np.abs(radiated)
    shaped, rest = size[..., mask.shaped], size[..., mask.shaped.stop :]
    places = np.array([shaped.argmax(-1), shaped.argmin(-1), rest.argmax(-1) + mask.shaped.stop])
    draw, frequency = np.ogrid[: len(builds), : size.shape[1]]
    high, low, lobe = np.log(size[draw, frequency, places] + 1e-150)
    spread = high - low + 1e-12
    ripple = np.log(spread / (mask.ripple_db * np.log(10) / 10))
    above = lobe - (high + low) / 2
    excess = np.maximum(ripple, above)

    draw, frequency = np.arange(len(builds)), excess.argmax(axis=1)
    by_place = np.where(
        (ripple > above)[draw, frequency],
        np.outer([1, -1, 0], 1 / spread[draw, frequency]),
        np.array([[-0.5], [-0.5], [1]]),
    )
    places = places[:, draw, frequency]
    shares = mask.fields[frequency, places] * builds / radiated[draw, frequency, places][..., None]
    return excess[draw, frequency], np.sum(by_place[..., None] * shares, axis=0)
