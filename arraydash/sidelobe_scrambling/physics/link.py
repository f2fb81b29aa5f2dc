"""What a receiver gets at each angle, in closed form."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc, erfcinv

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import array_factor, electrical_angle
from arraydash.arrays.model import Array


def bit_error_rate(sinr: ArrayLike) -> Floats:
    """Return ½ erfc √(SINR/2), the BER of Gray-coded QPSK in Gaussian interference and noise."""
    return erfc(np.sqrt(np.asarray(sinr) / 2)) / 2


def required_sinr(ber: float) -> float:
    """Return the linear SINR that gives this bit error rate."""
    return float(2 * erfcinv(2 * ber) ** 2)


def secrecy_bits(wanted_sinr: float, sinr: ArrayLike) -> Floats:
    """Return the wanted receiver's capacity less an eavesdropper's, in bits per symbol, or 0."""
    return np.maximum(0, np.log2((1 + wanted_sinr) / (1 + np.asarray(sinr))))


def with_share(streams: Complexes, share: float) -> Complexes:
    """Return the streams with the share a of the power given to the interference.

    The first column is the information, whose power is scaled by 1 − a. That of the other columns
    is scaled by a.
    """
    return streams * np.sqrt(np.r_[1 - share, np.full(streams.shape[1] - 1, share)])


def leak_ratio(power: Floats) -> float:
    """Return interference over information, from each stream's power. Rounding error gives 0."""
    ratio = float(power[1:].sum() / max(power[0], 1e-30))
    return ratio if ratio > 1e-20 else 0.0


@dataclass(frozen=True, eq=False)
class Link:
    """The transmitter and the noise, for any share a of the power in interference.

    A share of 0 is the conventional transmitter.
    """

    beams: Complexes
    """The weights, shape (elements, streams): information at power 1, then interference of 1."""
    array: Array
    wanted_deg: float
    noise: float
    """The noise power, over the power that a mean element sends in the wanted direction."""

    def responses(self, theta_deg: Floats) -> Complexes:
        """Return each element's field, shape (angles, elements), on the scale of the noise."""
        return self.array.fields(theta_deg).T / np.sqrt(self._reference)

    def gains(self, theta_deg: Floats, share: float) -> Complexes:
        """Return each stream's complex gain g_k, shape (angles, streams)."""
        return self.responses(theta_deg) @ with_share(self.beams, share)

    def powers(self, theta_deg: Floats) -> tuple[Floats, Floats]:
        """Return the information S and the interference I that arrive if each has all the power."""
        if self.array.is_coupled or self.array.spacing_wl is None:
            power = np.abs(self.responses(theta_deg.ravel()) @ self.beams) ** 2
            power = power.reshape(*theta_deg.shape, len(self.beams))
            return power[..., 0], power[..., 1:].sum(axis=-1)
        psi = electrical_angle(theta_deg, self.array.spacing_wl)
        gain = 10 ** (self.array.pattern_db(theta_deg) / 10) / self._reference
        information = np.abs(array_factor(self.beams[:, 0], psi)) ** 2
        interference = np.maximum(array_factor(self._interference_lags, psi).real, 0)
        return gain * information, gain * interference

    def sinr(self, theta_deg: Floats, share: float | Floats) -> Floats:
        """Return the linear SINR at each angle, (1 − a) S / (a I + noise), for the share a."""
        information, interference = self.powers(theta_deg)
        return (1 - share) * information / (share * interference + self.noise)

    def largest_share(self, theta_deg: Floats, sinr: float) -> Floats:
        """Return the largest share with which each angle keeps this SINR, negative if none does."""
        information, interference = self.powers(theta_deg)
        total = np.maximum(information + sinr * interference, 1e-30 * self.noise)
        return (information - sinr * self.noise) / total

    @cached_property
    def _reference(self) -> float:
        return max(
            float(np.mean(np.abs(self.array.fields(np.array([self.wanted_deg]))) ** 2)), 1e-30
        )

    @cached_property
    def _interference_lags(self) -> Complexes:
        """Return c_m in I = Re Σ c_m e^{jmψ}, which is one pattern to sum in place of N − 1."""
        covariance = self.beams[:, 1:] @ self.beams[:, 1:].conj().T
        lags = np.array([covariance.trace(-lag) for lag in range(len(covariance))])
        return np.r_[lags[0], 2 * lags[1:]]
