"""The keys of a side-lobe scrambling transmitter, each with its label, unit and limits."""

import math
from typing import ClassVar, Literal

from arraydash import as_built
from arraydash.inputs import common
from arraydash.inputs.settings import setting
from arraydash.patterns import Pattern

from .uploads import MAX_PORTS, Lens

MAX_SYMBOLS = 1_000_000
_SPEC, _LINK, _MEASURED = "Specification", "Interference", "Measured data"
_PATHS = "each path from a port to an element"
_ERRORS, _SIMULATION = "Lens errors", "Simulation"


class Fields(as_built.AsBuiltFields):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "sidelobe-scrambling"

    frequency_ghz: float | None = as_built.frequency(_SPEC)
    ports: int = setting(
        13,
        "Ports",
        "The number of beam ports, and of elements. A measured lens brings its own.",
        group=_SPEC,
        limits=(2, MAX_PORTS),
        slider=(2, 64, 1),
        when={"lens_file": False},
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The distance between elements. A grating lobe is a clean copy of the wanted direction.",
        unit="λ",
        group=_SPEC,
        limits=(0.05, 4),
        slider=(0.25, 1.5, 0.01),
        when={"positions_wl": False},
    )
    steer_deg: float | None = setting(
        None,
        "Steering angle",
        "Points the information anywhere, by driving several ports. Empty uses the one port.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 0.5),
        blank="by port",
    )
    port: int = setting(
        0,
        "Information port",
        "Port p points at sin θ = p/(Nd); 0 is broadside. A steering angle overrides it.",
        group=_SPEC,
        limits=(-MAX_PORTS // 2, MAX_PORTS // 2),
        slider=(-6, 6, 1),
        when={"steer_deg": None},
    )
    snr_db: float = setting(
        25.0,
        "SNR",
        "The Es/N0 that a perfect conventional transmitter gives the wanted receiver.",
        unit="dB",
        group=_SPEC,
        limits=(-30, 100),
        slider=(0, 60, 0.5),
    )
    ber_threshold: float = setting(
        1e-3,
        "Wanted BER",
        "The bit error rate up to which a receiver counts as reading the information.",
        group=_SPEC,
        limits=(1e-15, 0.49),
    )
    eavesdropper_ber: float = setting(
        0.1,
        "Side-lobe BER",
        "The least bit error rate in every side lobe. Error-correcting codes read through a few "
        "per cent, and the strongest through 0.15; 0.5 is pure noise.",
        group=_SPEC,
        limits=(1e-15, 0.499),
        slider=(0.01, 0.45, 0.01),
    )
    max_reflected_frac: float | None = common.max_reflected(_SPEC, as_built.WITH_MODEL)

    interference_frac: float = setting(
        0.5,
        "Interference share",
        "The part of the transmitted power that goes to interference; below 1.",
        group=_LINK,
        limits=(0, 1),
        slider=(0, 0.99, 0.01),
    )
    allocation: Literal["equal", "fixed", "optimised"] = setting(
        "equal",
        "Allocation",
        "Equal interference beams move with the information. Fixed ones stay on ports, and leak "
        "when it is steered between them. Optimised ones move too, with the split of power that "
        "scrambles the worst side lobe most, or with equal shares where those do better.",
        group=_LINK,
        choices={
            "equal": "Equal, steered",
            "fixed": "Equal, fixed ports",
            "optimised": "Optimised, steered",
        },
    )
    probe_deg: float = setting(
        13.0,
        "Probe angle",
        "Where an eavesdropper listens. A click on the BER plot sets it too.",
        unit="°",
        group=_LINK,
        limits=(-90, 90),
        slider=(-90, 90, 0.5),
        view=True,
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
        "Undoes the measured lens, and what each element radiates in the wanted direction. That "
        "restores the null.",
        group=_LINK,
        when=({"lens_file": True}, {"positions_wl": True}, *as_built.WITH_MODEL),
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
    trials: int = common.trials(
        200, "lenses", group=_ERRORS, limits=(1, 20_000), when=common.WITH_ERRORS
    )
    min_yield_frac: float | None = common.min_yield(_ERRORS)
    strict: bool = common.strict(_ERRORS)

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
        return self.elements * self.mean_spacing_wl

    @property
    def mean_spacing_wl(self) -> float:
        if len(listed := self.positions_wl) < 2 or listed[-1] <= listed[0]:
            return self.spacing_wl
        return (listed[-1] - listed[0]) / (len(listed) - 1)

    @property
    def has_errors(self) -> bool:
        return bool(self.amplitude_sigma_db or self.phase_sigma_deg)

    @property
    def least_sidelobe_ber(self) -> float:
        """A side lobe that counts as read is never scrambled, whatever else is asked."""
        return max(self.eavesdropper_ber, self.ber_threshold)

    def nominal(self) -> as_built.Nominal:
        key = None if self.lens_file else "ports"
        return as_built.Nominal(self.elements, self.spacing_wl, elements_key=key)

    @property
    def wanted_deg(self) -> float:
        if self.steer_deg is not None:
            return self.steer_deg
        return math.degrees(math.asin(min(1, max(-1, self.port / self.aperture_wl))))
