"""The closed forms on a grid of angles, and against the interference share."""

import math
from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.factor import power_db

from .link import Link, bit_error_rate, secrecy_bits

SIMULATED_DEG = np.linspace(-90, 90, 361)
_SAMPLES_PER_LOBE = 10


@dataclass(frozen=True, eq=False)
class Curves:
    """The link's figures against angle.

    Levels are in dB relative to a perfect conventional beam in the wanted direction.
    """

    theta_deg: Floats
    """The angles of all the curves, which include every simulated angle."""
    information_db: Floats
    interference_db: Floats
    ber: Floats
    ber_conventional: Floats
    secrecy_bits: Floats
    secrecy_conventional_bits: Floats


@dataclass(frozen=True, eq=False)
class TradeOff:
    """The BER beamwidth and the wanted SINR, against the interference share."""

    interference_frac: Floats
    ber_beamwidth_deg: Floats
    wanted_sinr_db: Floats


def against_angle(link: Link, share: float) -> Curves:
    """Return the curves for this interference share, on a grid that resolves every lobe."""
    size = len(link.beams)
    aperture_wl = np.ptp(link.array.positions_wl) * size / (size - 1)
    per_step = max(4, math.ceil(np.radians(0.5) * aperture_wl * _SAMPLES_PER_LOBE))
    theta = np.linspace(-90, 90, (SIMULATED_DEG.size - 1) * per_step + 1).round(9)
    information, interference = link.powers(theta)
    shares = np.array([share, 0])
    sinr, conventional = link.sinr(theta, shares[:, None])
    wanted, wanted_conventional = link.sinr(np.array([link.wanted_deg]), shares)
    return Curves(
        theta,
        information_db=power_db((1 - share) * information / size),
        interference_db=power_db(share * interference / size),
        ber=bit_error_rate(sinr),
        ber_conventional=bit_error_rate(conventional),
        secrecy_bits=secrecy_bits(wanted, sinr),
        secrecy_conventional_bits=secrecy_bits(wanted_conventional, conventional),
    )
