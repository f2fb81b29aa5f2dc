"""The link through lenses with random errors."""

from collections.abc import Callable

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.progress import Progress, Step

from .link import Link, with_share


def trial_sinrs(
    link: Link,
    share: float,
    sidelobes_deg: Floats,
    draw_beams: Callable[[], Complexes],
    trials: int,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """Return each trial's SINR in the wanted direction, and its highest at ``sidelobes_deg``.

    Both are linear, and have shape (trials,).
    """
    responses = link.responses(np.r_[link.wanted_deg, sidelobes_deg]).astype(np.complex64)
    found = np.empty((2, trials))
    for trial in range(trials):
        progress(Step(trial / trials, "Lens errors"))
        power = np.abs(responses @ with_share(draw_beams(), share).astype(np.complex64)) ** 2
        sinr = power[:, 0] / (power[:, 1:].sum(axis=1) + link.noise)
        found[:, trial] = sinr[0], sinr[1:].max(initial=0)
    return found[0], found[1]
