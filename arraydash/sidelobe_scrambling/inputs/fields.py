"""The keys of a side-lobe scrambling transmitter, each with its label, unit and limits."""

import math
from typing import ClassVar, Literal

from arraydash.inputs import common
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import setting
from arraydash.patterns import Pattern

from .uploads import MAX_PORTS, Lens

MAX_SYMBOLS = 1_000_000
_LINK, _ARRAY, _MEASURED = "Link", "Array", "Measured data"
_PATHS = "each path from a port to an element"
_ERRORS, _SIMULATION = "Lens errors", "Simulation"


class Fields(BaseDesign):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "sidelobe-scrambling"

    interference_frac: float = setting(
        0.5,
        "Interference share",
        "The part of the transmitted power that goes to interference; below 1.",
        group=_LINK,
        limits=(0, 1),
        slider=(0, 0.99, 0.01),
    )
    snr_db: float = setting(
        25.0,
        "SNR",
        "The Es/N0 that a perfect conventional transmitter gives the wanted receiver.",
        unit="dB",
        group=_LINK,
        limits=(-30, 100),
        slider=(0, 60, 0.5),
    )
    probe_deg: float = setting(
        13.0,
        "Probe angle",
        "Where an eavesdropper listens. A click on the BER plot sets it too.",
        unit="°",
        group=_LINK,
        limits=(-90, 90),
        slider=(-90, 90, 0.5),
    )
    ber_threshold: float = setting(
        1e-3,
        "BER threshold",
        "The bit error rate up to which a receiver counts as reading the information.",
        group=_LINK,
        limits=(1e-15, 0.49),
    )
    allocation: Literal["equal", "fixed", "optimised"] = setting(
        "equal",
        "Allocation",
        "Equal interference beams move with the information. Fixed ones stay on ports, and leak "
        "when it is steered between them. Optimised ones move too, with the split of power that "
        "scrambles the worst side lobe most.",
        group=_LINK,
        choices={
            "equal": "Equal, steered",
            "fixed": "Equal, fixed ports",
            "optimised": "Optimised, steered",
        },
    )

    ports: int = setting(
        13,
        "Ports",
        "The number of beam ports, and of elements. A measured lens brings its own.",
        group=_ARRAY,
        limits=(2, MAX_PORTS),
        slider=(2, 64, 1),
        when={"lens_file": False},
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The distance between elements. A grating lobe is a clean copy of the wanted direction.",
        unit="λ",
        group=_ARRAY,
        limits=(0.05, 4),
        slider=(0.25, 1.5, 0.01),
    )
    port: int = setting(
        0,
        "Information port",
        "Port p points at sin θ = p/(Nd); 0 is broadside. A steering angle overrides it.",
        group=_ARRAY,
        limits=(-MAX_PORTS // 2, MAX_PORTS // 2),
        slider=(-6, 6, 1),
        when={"steer_deg": None},
    )
    steer_deg: float | None = setting(
        None,
        "Steering angle",
        "Points the information anywhere, by driving several ports. Empty uses the one port.",
        unit="°",
        group=_ARRAY,
        limits=(-90, 90),
        slider=(-80, 80, 0.5),
        blank="by port",
    )

    element_pattern_file: Pattern | None = common.element_pattern(_MEASURED)
    lens_file: Lens | None = setting(
        None,
        "Lens matrix",
        "The transmission from each port to each element. Columns port, element, real and imag; "
        "or amplitude_db and phase_deg for the last two.",
        group=_MEASURED,
        blank="ideal",
    )
    calibrate: bool = setting(
        False,
        "Calibrate the drives",
        "Drives the ports through the inverse of the measured matrix, which restores the null.",
        group=_MEASURED,
        when={"lens_file": True},
    )
    include_lens_loss: bool = setting(
        False,
        "Count the lens's loss",
        "Takes the measured levels as they are. Off scales them to a mean loss of 0 dB.",
        group=_MEASURED,
        when={"lens_file": True},
    )

    amplitude_sigma_db: float = common.amplitude_sigma(_ERRORS, _PATHS)
    phase_sigma_deg: float = common.phase_sigma(_ERRORS, _PATHS)

    interference: Literal["gaussian", "qpsk"] = setting(
        "gaussian",
        "Interference",
        "What the simulated interference streams carry. The closed form is always Gaussian.",
        group=_SIMULATION,
        choices={"gaussian": "Gaussian noise", "qpsk": "Random QPSK"},
    )
    symbols: int = setting(
        20_000,
        "Symbols",
        "The number simulated at each of 361 angles.",
        group=_SIMULATION,
        limits=(1, MAX_SYMBOLS),
    )
    seed: int = common.seed("lens errors, symbols and noise", group=_SIMULATION)

    @property
    def elements(self) -> int:
        """N: ``ports``, or the size of the measured lens."""
        return len(self.lens_file.ports) if self.lens_file else self.ports

    @property
    def aperture_wl(self) -> float:
        """Nd. Neighbouring ports are 1/(Nd) apart in sin θ."""
        return self.elements * self.spacing_wl

    @property
    def wanted_deg(self) -> float:
        if self.steer_deg is not None:
            return self.steer_deg
        return math.degrees(math.asin(min(1, max(-1, self.port / self.aperture_wl))))
