"""The changes that several problems propose as remedies."""

from collections.abc import Iterator
from typing import Any

from ..errors import Remedy
from ..message import Message, Quantity

MOST_BITS = 10
ERROR_KEYS = ("amplitude_sigma_db", "phase_sigma_deg", "failure_frac")
_SHARES = (0.7, 0.5, 0.3, 0.2, 0.1, 0.03)


def finer_steps(design: Any) -> Iterator[Remedy]:
    """Yield finer phase shifters, attenuators and both, the smallest change first."""
    bits, step_db = design.phase_bits or 0, design.amplitude_step_db or 0
    for finer in range(1, 6):
        changes: dict[str, float] = {}
        if 0 < bits <= MOST_BITS - finer:
            changes["phase_bits"] = bits + finer
            yield Remedy(f"Use {bits + finer} bits", dict(changes), "hardware")
        if step_db:
            alone = {"amplitude_step_db": step_db / 2**finer}
            yield Remedy(f"Use steps of {step_db / 2**finer:g} dB", alone, "hardware")
            yield Remedy("Use finer steps", changes | alone, "hardware")


def smaller_errors(design: Any, keys: tuple[str, ...] = ERROR_KEYS) -> Iterator[Remedy]:
    """Yield the design's random errors, all cut to ever smaller shares."""
    stated = {key: size for key in keys if (size := getattr(design, key, None))}
    for share in _SHARES if stated else ():
        changes = {key: float(f"{share * size:.3g}") for key, size in stated.items()}
        yield Remedy(f"Cut the errors to {100 * share:g} %", changes, "hardware")


def respaced(spacing_wl: float) -> Remedy:
    """Return the remedy that gives a line array another spacing."""
    label = Message("Space the elements {apart} apart", apart=Quantity("spacing_wl", spacing_wl))
    return Remedy(label, {"spacing_wl": spacing_wl}, "geometry")
