"""Fields that several problems have. One idea has one key, label and range on every page."""

from typing import Any

from .settings import Condition, setting

ERRORS, HARDWARE, ELEMENT = "Random errors", "Hardware", "Element"
"""The groups of controls that several pages have."""

_ELEMENT_HELP = (
    "This file gives the gain of one element against angle, in the plane of the array. Its levels "
    "may have any dB offset."
)
WITH_ERRORS: tuple[Condition, ...] = ({"amplitude_sigma_db": True}, {"phase_sigma_deg": True})


def element_pattern(group: str, more: str = "", blank: str = "isotropic") -> Any:
    """Declare ``element_pattern_file``. ``more`` says what this problem does with it."""
    help = f"{_ELEMENT_HELP} {more}".strip()
    return setting(None, "Element pattern", help, group=group, blank=blank)


def amplitude_sigma(group: str, on: str = "each element") -> Any:
    """Declare ``amplitude_sigma_db``. ``on`` names what gets the error."""
    help = f"In each trial, {on} gets an independent Gaussian gain error of this rms."
    return setting(
        0.0, "Amplitude error", help, unit="dB", group=group, limits=(0, 6), slider=(0, 2, 0.05)
    )


def phase_sigma(group: str, on: str = "each element") -> Any:
    """Declare ``phase_sigma_deg``. ``on`` names what gets the error."""
    help = f"In each trial, {on} gets an independent Gaussian phase error of this rms."
    return setting(
        0.0, "Phase error", help, unit="°", group=group, limits=(0, 180), slider=(0, 20, 0.25)
    )


def trials(default: int, drawn: str, **stated: Any) -> Any:
    """Declare ``trials``. ``drawn`` names what the trials are, such as "arrays"."""
    return setting(
        default,
        "Trials",
        f"The Monte Carlo analysis draws this many {drawn} with random errors.",
        **stated,
    )


def min_yield(group: str, when: Condition | tuple[Condition, ...] = WITH_ERRORS) -> Any:
    """Declare ``min_yield_frac``, which `judge_yield` judges."""
    help = (
        "At least this share of the random trials must meet the specification. If it is empty, a "
        "strict verdict asks for 50 %, and any yield under 90 % brings a warning."
    )
    return _share("Wanted yield", help, group, when)


def max_reflected(group: str, when: tuple[Condition, ...]) -> Any:
    """Declare ``max_reflected_frac``, which `judge_reflection` judges."""
    help = (
        "The array may reflect at most this share of the incident power back into its ports. If it "
        "is empty, a strict verdict allows 50 %."
    )
    return _share("Reflected power limit", help, group, when)


def max_band_loss(group: str, when: Condition | tuple[Condition, ...]) -> Any:
    """Declare ``max_band_loss_db``, the limit on what beam squint may cost."""
    help = (
        "The beam squints with frequency. At the edges of the band, the steered direction may lose "
        "at most this much gain. If it is empty, a strict verdict allows 3 dB."
    )
    label = "Squint loss limit"
    return setting(
        None, label, help, unit="dB", group=group, limits=(0, 60), when=when, blank="auto"
    )


def strict(group: str) -> Any:
    """Declare ``strict``, which every problem has."""
    help = (
        "With a strict verdict, every condition that the design states is a requirement with a "
        "card: the band, the random errors, beam squint and reflected power. Without it, some of "
        "those checks only warn."
    )
    return setting(False, "Strict verdict", help, group=group)


def _share(label: str, help: str, group: str, when: Condition | tuple[Condition, ...]) -> Any:
    return setting(
        None, label, help, group=group, limits=(0, 1), when=when, blank="auto", shown_in="%"
    )


def phase_bits(group: str, **stated: Any) -> Any:
    """Declare ``phase_bits``, the resolution of the phase shifters."""
    help = (
        "The phase shifters have this many bits, so every phase is a multiple of 360°/2^bits. "
        "Leave it empty or 0 for continuous phases."
    )
    return setting(
        None,
        "Phase shifter",
        help,
        unit="bits",
        group=group,
        limits=(0, 16),
        slider=(0, 10, 1),
        **stated,
    )


def amplitude_step(group: str, **stated: Any) -> Any:
    """Declare ``amplitude_step_db``, the resolution of the attenuators."""
    help = (
        "Every amplitude lies a whole number of these steps below that of the strongest element. "
        "Leave it empty or 0 for continuous amplitudes."
    )
    return setting(
        None,
        "Attenuator step",
        help,
        unit="dB",
        group=group,
        limits=(0, 6),
        slider=(0, 3, 0.05),
        **stated,
    )


def seed(drawn: str, **stated: Any) -> Any:
    """Declare ``seed``. ``drawn`` names what it decides, such as "errors"."""
    help = (
        f"The seed fixes the random numbers behind the {drawn}, so that a result can be repeated. "
        "Change it for another draw."
    )
    return setting(0, "Seed", help, limits=(0, 2**32 - 1), **stated)


def phase_codes(
    group: str, when: Condition | tuple[Condition, ...] = ({"phase_bits": True},)
) -> Any:
    """Declare ``phase_codes``, the direction in which the shifter counts."""
    help = (
        "Choose whether a higher code of your phase shifter advances the phase or delays it. Many "
        "real shifters delay. With the wrong choice, the built beam points to the opposite side."
    )
    choices = {"advance": "Advance the phase", "delay": "Delay the phase"}
    return setting("advance", "Phase codes", help, group=group, choices=choices, when=when)


def taper_sidelobe(group: str, when: Condition | tuple[Condition, ...]) -> Any:
    """Declare ``taper_sidelobe_db``, the level for which a taper is designed."""
    help = (
        "The taper is designed for this side-lobe level. The element pattern, the steering and the "
        "quantisation then change the real side lobes."
    )
    ranges: dict[str, Any] = {"limits": (-120, -10), "slider": (-60, -15, 0.5)}
    return setting(-30.0, "Taper SLL", help, unit="dB", group=group, when=when, **ranges)


def nbar(group: str, when: Condition | tuple[Condition, ...]) -> Any:
    """Declare ``nbar``, the parameter of Taylor's and Bayliss's tapers."""
    help = "The first n̄ − 1 side lobes on each side are held near the taper's level."
    return setting(4, "Taylor's n̄", help, group=group, limits=(1, 50), slider=(2, 12, 1), when=when)


def delay_step(group: str, when: Condition | tuple[Condition, ...]) -> Any:
    """Declare ``delay_step_ps``, the resolution of the time delays."""
    help = (
        "Time delays are whole steps above the shortest one. The phase shifters make up the rest "
        "at the centre frequency."
    )
    return setting(None, "Delay step", help, unit="ps", group=group, limits=(0, 1e6), when=when)


def element_power(group: str) -> Any:
    """Declare ``element_power_dbm``, which gives the EIRP."""
    help = "Give the power into the most strongly driven element to get the EIRP."
    return setting(
        None, "Element power", help, unit="dBm", group=group, limits=(-100, 100), blank="no EIRP"
    )


def noise_figure(group: str) -> Any:
    """Declare ``noise_figure_db``, which gives G/T."""
    help = "Give the noise figure of the receiver, referred to the elements, to get G/T."
    return setting(
        None, "Noise figure", help, unit="dB", group=group, limits=(0, 60), blank="no G/T"
    )


def antenna_temperature(group: str) -> Any:
    """Declare ``antenna_temperature_k``, which G/T needs."""
    help = "G/T uses this noise temperature of the sky and the ground, as the antenna sees them."
    return setting(290.0, "Antenna temperature", help, unit="K", group=group, limits=(0.1, 1e7))
