"""Range and angle resolution: autocorrelation, and the angle-delay ambiguity of eq. 47.

    A(τ, θ, β) = |Σ_f g(f, θ) g*(f, β) D(f) e^{j2πfτ}|² / (M Σ_f |g(f, β)|²)

D = Σ_m exp(jπm (f/f_d)(sin θ − sin β)) is the receiving array; the paper prints f_d/f. It has
the transmitter's positions, and is taken as calibrated: its own coupling is left out.
"""

import numpy as np
from scipy import fft

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import field_db, power_db
from arraydash.progress import Progress, Step, silent

from .beamforming import phasors, power
from .geometry import Geometry

_TINY = 1e-30


def autocorrelation_db(density: Floats) -> Floats:
    """Return 20 log |r(τ)/r(0)| for τ = 0…N samples, shape (N + 1, directions).

    ``density`` is |g|², shape (2N, directions).
    """
    correlation = np.abs(fft.rfft(density, axis=0))
    return field_db(correlation / (correlation[0] + _TINY))


def peak_sidelobe_db(density: Floats, geometry: Geometry) -> Floats:
    """Return the highest autocorrelation at delays of 3/B or more, for each direction."""
    return autocorrelation_db(density)[geometry.first_sidelobe :].max(axis=0)


def _receiver(geometry: Geometry, offsets: Floats, dtype: type) -> Complexes:
    """Return D in closed form for each offset sin θ − sin β, shape (bins, offsets)."""
    turns = geometry.electrical_angle(geometry.freqs, offsets) / (2 * np.pi)
    if (places := geometry.uneven_places) is not None:
        total = np.zeros(turns.shape, np.complex64)
        for place in places:
            total += phasors((2 * np.pi * place * turns).astype(dtype))
        return total
    turns = (turns - turns.round()).astype(dtype)
    count = geometry.elements
    return phasors(np.pi * (count - 1) * turns) * (count * np.sinc(count * turns) / np.sinc(turns))


def zero_delay_db(
    sent: Complexes, sine: float, field: Complexes, sines: Floats, geometry: Geometry
) -> Floats:
    """Return 10 log A(0, θ, β)/A(0, θ, θ) for each β, with the A of eq. 47.

    ``sent`` is the spectrum towards θ, shape (bins,). ``field`` holds those towards each β, shape
    (bins, directions).
    """
    weights = field.conj() * _receiver(geometry, sine - sines, np.float32)
    matched = power(sent @ weights) / (power(field).sum(axis=0) + _TINY)
    return power_db(matched / (geometry.elements**2 * power(sent).sum() + _TINY))


def cross_correlation(
    field: Complexes, sines: Floats, geometry: Geometry, progress: Progress = silent
) -> Floats:
    """Return the maximum of A over all delays (eq. 48), shape (θ, β).

    ``field`` has shape (bins, directions), and ``sines`` must rise in even steps.
    """
    rows = np.ascontiguousarray(field.T)
    conjugates = rows.conj()
    receiver = np.ascontiguousarray(_receiver(geometry, sines[0] - sines, np.float32).T)
    peaks = np.zeros((sines.size, sines.size))
    for index, sent in enumerate(rows):
        progress(Step(index / sines.size, "Correlating"))
        product = conjugates[index:] * receiver[: sines.size - index] * sent
        lags = fft.ifft(product, norm="forward", overwrite_x=True)
        # Exchanging θ and β only conjugates the sum and reverses the delay.
        peaks[index, index:] = peaks[index:, index] = np.abs(lags).max(axis=1)
    return peaks**2 / (geometry.elements * power(field).sum(axis=0) + _TINY)
