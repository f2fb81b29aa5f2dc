"""Monte Carlo trials of a sheet with random errors of shape.

The error δ is along the normal, Gaussian, with covariance rms² exp(−d²/L²), d being the distance
along the sheet. It adds the phase k δ n·(r − s) to each current. The fields of the rim, of the
feed and of its shadow are small, and stay as they are.
"""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Bools, Floats
from arraydash.arrays.factor import field_db
from arraydash.progress import Progress, Step

from .feed import Feed, dot, length
from .mask import Goals, Mask
from .model import Model
from .optics import Cut, Source
from .sheet import Extent, Sheet, node_counts, quadrature

PERCENTILES = (10, 50, 90)
_SAMPLES_PER_LOBE = 10


@dataclass(frozen=True, eq=False)
class Tolerance:
    """The Monte Carlo results: percentiles of the elevation cut, and each trial's figures."""

    theta_deg: Floats
    percentiles_dbi: Floats
    """The gain at each of the `PERCENTILES`, shape (percentiles, angles)."""
    peak_dbi: Floats
    """This and the next two have shape (trials,)."""
    ripple_db: Floats
    sidelobe_db: Floats

    def passed(self, goals: Goals) -> Bools:
        """Return whether each trial keeps both limits, shape (trials,)."""
        return (self.ripple_db <= goals.ripple_db) & (self.sidelobe_db <= goals.sidelobe_db)


class Roughness:
    """A source of random errors of unit rms, on a grid of points of shape (3, rows, columns).

    A Gaussian covariance is the product of one along the rows and one across them.
    """

    def __init__(self, points: Floats, correlation_mm: float) -> None:
        _, rows, columns = points.shape
        self._along = _factor(points[:, :, columns // 2], correlation_mm)
        self._across = _factor(points[:, rows // 2], correlation_mm)

    def draw(self, rng: np.random.Generator) -> Floats:
        """Return one draw of the errors, shape (rows, columns)."""
        noise = rng.standard_normal((self._along.shape[1], self._across.shape[1]))
        return self._along @ noise @ self._across.T


def _factor(line: Floats, correlation_mm: float) -> Floats:
    """Return a matrix A for which A Aᵀ is the covariance between the points of a line."""
    place = np.r_[0, length(np.diff(line, axis=1)).cumsum()] / correlation_mm
    strengths, modes = np.linalg.eigh(np.exp(-(np.subtract.outer(place, place) ** 2)))
    kept = strengths > 1e-9 * strengths[-1]
    return modes[:, kept] * np.sqrt(strengths[kept])


def simulate(
    sheet: Sheet,
    model: Model,
    mask: Mask,
    *,
    rms_mm: float,
    correlation_mm: float,
    trials: int,
    rng: np.random.Generator,
    progress: Progress,
    finest: Feed | None = None,
) -> Tolerance:
    """Draw rough sheets, and measure the elevation cut of each.

    ``finest`` is the feed at the band's highest frequency. It then sets the grid of the errors, so
    that one seed draws the same sheets at every frequency.
    """
    feed, finest = model.feed, finest or model.feed
    extent, (rows, columns) = Extent.of(sheet), node_counts(sheet, finest)
    # Large errors wrap the phase, which makes detail finer than their own.
    per_mm = np.clip(2 * finest.wavenumber * rms_mm, 1, 2) * 1.6 / correlation_mm
    counts = rows + int(per_mm * extent.arc), columns + int(per_mm * extent.span)
    points, normals = quadrature(sheet, counts)
    roughness, ideal = Roughness(points, correlation_mm), Source.at(feed, points, normals)
    unit = (normals / np.maximum(length(normals), 1e-300)).reshape(3, -1)
    nearer = feed.wavenumber * dot(unit, feed.rays(ideal.points))

    whole = Cut.elevation(ideal if model.is_plain else model.source(sheet))
    theta = mask.angles(min(whole.lobe_deg / _SAMPLES_PER_LOBE, 0.5))
    others = whole.co(theta) - Cut.elevation(ideal).co(theta)
    gain = np.empty((trials, theta.size), np.float32)
    for trial in range(trials):
        progress(Step(trial / trials, "Surface errors", trials_done=trial))
        error = rms_mm * roughness.draw(rng).ravel()
        currents = ideal.currents * np.exp(-1j * nearer * error)
        rough = Cut.elevation(Source(feed, ideal.points + error * unit, currents))
        gain[trial] = field_db(rough.co(theta) + others)
    peak, (ripple, sidelobe) = gain.max(axis=1), mask.levels(theta, gain)
    bands = np.percentile(gain, PERCENTILES, axis=0, overwrite_input=True)
    return Tolerance(theta, *(part.astype(float) for part in (bands, peak, ripple, sidelobe)))
