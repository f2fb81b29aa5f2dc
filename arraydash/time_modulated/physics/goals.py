"""The requirements of a synthesised sequence, and which random builds meet them."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Complexes, Floats
from arraydash.arrays.factor import power_db
from arraydash.arrays.lobes import minima
from arraydash.progress import Progress, Step

from .radiation import Line
from .sidebands import Array, fed
from .switching import Timing

ALLOWANCE_DB = 0.1
_SAMPLES_AT_ONCE = 300_000
_HARMONICS = np.r_[-48:0, 1:49]
_CONTENDING_DB = 6  # sidebands this far under the limit are not followed through the trials


@dataclass(frozen=True)
class Steered:
    """The requirements of a steered harmonic: its direction, its tolerance and its SLL."""

    harmonic: int
    theta_deg: float
    max_shift_deg: float
    sidelobe_db: float


@dataclass(frozen=True)
class Goals:
    """The limits on the carrier's SLL, on the sidebands and on any steered harmonic."""

    sidelobe_db: float
    """The limit on the carrier's side lobes."""
    sideband_db: float | None = None
    steered: Steered | None = None


def sidelobes_db(line: Line, nominal: Complexes, weights: Complexes) -> Floats:
    """Return the SLL of each row of ``weights``, in dB from that row's own peak.

    ``weights`` has shape (builds, elements). The main lobe is that of ``nominal``, shape
    (elements,).
    """
    power, index = line.power(nominal), np.arange(line.theta_deg.size)
    peak, dips = power.argmax(), minima(power / line.gains)
    left, right = dips[dips < peak].max(initial=-1), dips[dips > peak].min(initial=index.size)
    powers = line.power(weights)
    outside = powers[:, (index <= left) | (index >= right)]
    return power_db(outside.max(axis=1, initial=0) / powers.max(axis=1))


def passes(
    array: Array, timing: Timing, goals: Goals, errors_deg: Floats, progress: Progress
) -> Bools:
    """Return whether each build meets the goals, shape (builds,).

    ``errors_deg`` has shape (builds, elements), and adds to the array's known phase errors.
    """
    line, steered = array.line, goals.steered
    harmonics = [0, *([steered.harmonic] if steered else []), *_contenders(array, timing, goals)]
    mixing, nominal = array.mixing(timing, harmonics), array.weights(timing, harmonics)
    found, batch = [], max(_SAMPLES_AT_ONCE // line.theta_deg.size, 16)
    for first in range(0, len(errors_deg), batch):
        progress(Step(first / len(errors_deg), "Random errors"))
        feeds = array.feeds * np.exp(1j * np.radians(errors_deg[first : first + batch]))
        carrier, *others = (fed(each, feeds) for each in mixing)
        holds = sidelobes_db(line, nominal[0], carrier) <= goals.sidelobe_db + ALLOWANCE_DB
        if steered:
            target, aim = others.pop(0), steered.theta_deg
            holds &= np.abs(line.peaks(target, aim)[0] - aim) <= steered.max_shift_deg
            holds &= sidelobes_db(line, nominal[1], target) <= steered.sidelobe_db + ALLOWANCE_DB
        if others and goals.sideband_db is not None:
            highest = np.max([line.peaks(each)[1] for each in others], axis=0)
            holds &= power_db(highest / line.peaks(carrier)[1]) <= goals.sideband_db + ALLOWANCE_DB
        found.append(holds)
    return np.concatenate(found)


def _contenders(array: Array, timing: Timing, goals: Goals) -> list[int]:
    if goals.sideband_db is None:
        return []
    heights = array.line.peaks(array.weights(timing, _HARMONICS))[1]
    levels_db = power_db(heights / array.carrier_peak(timing))
    return _HARMONICS[levels_db > goals.sideband_db - _CONTENDING_DB].tolist()
