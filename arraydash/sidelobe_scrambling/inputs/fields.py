"""The keys of a side-lobe scrambling transmitter, each with its label, unit and limits."""

import math
from typing import ClassVar, Literal

from arraydash import as_built
from arraydash.inputs import common
from arraydash.inputs.common import ERRORS
from arraydash.inputs.settings import setting
from arraydash.patterns import Pattern

from .uploads import MAX_PORTS, Lens

MAX_SYMBOLS = 1_000_000
_SPEC, _LINK, _MEASURED = "Specification", "Interference", "Measured data"
_PATHS = "each path through the lens from a port to an element"
_SIMULATION = "Simulation"


class Fields(as_built.AsBuiltFields):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "sidelobe-scrambling"

    frequency_ghz: float | None = as_built.frequency(_SPEC)
    ports: int = setting(
        13,
        "Ports",
        "The lens has this many beam ports, and the array has as many elements. A measured lens "
        "sets the number itself.",
        group=_SPEC,
        limits=(2, MAX_PORTS),
        slider=(2, 64, 1),
        when={"lens_file": False},
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "Neighbouring elements are this far apart. Avoid a grating lobe, since it carries an "
        "unscrambled copy of the information.",
        unit="λ",
        group=_SPEC,
        limits=(0.05, 4),
        slider=(0.25, 1.5, 0.01),
        when={"positions_wl": False},
    )
    steer_deg: float | None = setting(
        None,
        "Steering angle",
        "The information is sent at this angle from broadside, by driving several ports. If it is "
        "empty, only the information port carries it.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 0.5),
        blank="by port",
    )
    port: int = setting(
        0,
        "Information port",
        "The information drives this port. Port p points at sin θ = p/(Nd), so port 0 is "
        "broadside. A steering angle overrides it.",
        group=_SPEC,
        limits=(-MAX_PORTS // 2, MAX_PORTS // 2),
        slider=(-6, 6, 1),
        when={"steer_deg": None},
    )
    snr_db: float = setting(
        25.0,
        "SNR",
        "A perfect conventional transmitter would give the wanted receiver this Es/N0.",
        unit="dB",
        group=_SPEC,
        limits=(-30, 100),
        slider=(0, 60, 0.5),
    )
    ber_threshold: float = setting(
        1e-3,
        "Wanted BER",
        "The wanted receiver's bit error rate (BER) may be at most this. Any receiver within this "
        "rate counts as reading the information.",
        group=_SPEC,
        limits=(1e-15, 0.49),
    )
    eavesdropper_ber: float = setting(
        0.1,
        "Side-lobe BER",
        "The bit error rate must be at least this in every side lobe. Usual error-correcting codes "
        "can read through a few per cent, and the strongest through 0.15. A rate of 0.5 is pure "
        "noise.",
        group=_SPEC,
        limits=(1e-15, 0.499),
        slider=(0.01, 0.45, 0.01),
    )
    max_reflected_frac: float | None = common.max_reflected(_SPEC, as_built.WITH_MODEL)

    interference_frac: float = setting(
        0.5,
        "Interference share",
        "This share of the transmitted power goes to the interference. It must be below 1.",
        group=_LINK,
        limits=(0, 1),
        slider=(0, 0.99, 0.01),
    )
    allocation: Literal["equal", "fixed", "optimised"] = setting(
        "equal",
        "Allocation",
        "The allocation divides the interference among the other beams. Steered beams move with "
        "the information. Beams on fixed ports leak into it when it is steered between ports. The "
        "optimised split scrambles the most readable side lobe as much as possible, unless equal "
        "shares do better.",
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
        "An eavesdropper listens at this angle. You can also set it by clicking the BER plot.",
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
        "Give the transmission from each port to each element, as a Touchstone file or a table. A "
        "table has the columns port and element, and either real and imag or amplitude_db and "
        "phase_deg.",
        group=_MEASURED,
        blank="ideal",
    )
    calibrate: bool = setting(
        False,
        "Calibrate the drives",
        "The drives are corrected for the measured lens, and for each element's own field in the "
        "wanted direction. That restores the interference's null in that direction.",
        group=_LINK,
        when=({"lens_file": True}, {"positions_wl": True}, *as_built.WITH_MODEL),
    )
    include_lens_loss: bool = setting(
        False,
        "Count the lens's loss",
        "The lens's measured levels are used as they are. If this is off, they are scaled to a "
        "mean loss of 0 dB.",
        group=_MEASURED,
        when={"lens_file": True},
    )

    amplitude_sigma_db: float = common.amplitude_sigma(ERRORS, _PATHS)
    phase_sigma_deg: float = common.phase_sigma(ERRORS, _PATHS)
    trials: int = common.trials(
        200, "lenses", group=ERRORS, limits=(1, 20_000), when=common.WITH_ERRORS
    )
    min_yield_frac: float | None = common.min_yield(ERRORS)
    strict: bool = common.strict(_SPEC)

    interference: Literal["gaussian", "qpsk"] = setting(
        "gaussian",
        "Interference type",
        "The simulated interference streams carry this signal. The metrics come from a closed "
        "form, which always assumes Gaussian interference.",
        group=_SIMULATION,
        choices={"gaussian": "Gaussian noise", "qpsk": "Random QPSK"},
    )
    symbols: int = setting(
        20_000,
        "Symbols",
        "The simulation sends this many symbols towards each of 361 angles.",
        group=_SIMULATION,
        limits=(1, MAX_SYMBOLS),
    )
    seed: int = common.seed("lens errors, symbols and noise", group=_SIMULATION)

    @property
    def elements(self) -> int:
        """Return the number N of elements and ports, which a measured lens sets if there is one."""
        return len(self.lens_file.ports) if self.lens_file else self.ports

    @property
    def aperture_wl(self) -> float:
        """Return the aperture Nd. The beams of neighbouring ports are 1/(Nd) apart in sin θ."""
        return self.elements * self.mean_spacing_wl

    @property
    def mean_spacing_wl(self) -> float:
        """Return the spacing d, or the mean spacing of listed positions."""
        if len(listed := self.positions_wl) < 2 or listed[-1] <= listed[0]:
            return self.spacing_wl
        return (listed[-1] - listed[0]) / (len(listed) - 1)

    @property
    def has_errors(self) -> bool:
        return bool(self.amplitude_sigma_db or self.phase_sigma_deg)

    @property
    def least_sidelobe_ber(self) -> float:
        """Return the floor under the side lobes' BER, which is never below the wanted BER."""
        return max(self.eavesdropper_ber, self.ber_threshold)

    def nominal(self) -> as_built.Nominal:
        """Return the number and spacing of the elements, before any file of the array."""
        key = None if self.lens_file else "ports"
        return as_built.Nominal(self.elements, self.spacing_wl, elements_key=key)

    @property
    def wanted_deg(self) -> float:
        """Return the wanted direction: the steering angle, or else that of the
        information's port.
        """
        if self.steer_deg is not None:
            return self.steer_deg
        return math.degrees(math.asin(min(1, max(-1, self.port / self.aperture_wl))))
