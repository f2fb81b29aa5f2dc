"""The complex far fields that a file holds, for models that need phase."""

from dataclasses import dataclass

from ..arrays import Complexes, Floats
from .choices import Choices
from .readers import read_file
from .series import Source
from .stated import gigahertz


@dataclass(frozen=True)
class FieldBlock:
    """One source at one frequency. Each array has shape (samples,), in the file's own order.

    θ may be signed, or run to 360°: θ̂ and φ̂ then follow the usual formulas, so the direction
    (−θ, φ) is (θ, φ + 180°) with both components negated. Solvers give rE in peak volts, and
    GRASP a field whose square is the gain.
    """

    theta_deg: Floats
    phi_deg: Floats
    e_theta: Complexes
    e_phi: Complexes
    frequency_ghz: float | None
    source: Source
    variation: str
    """The name that tells this block from the others at its frequency, if there are any."""
    format: str


def field_blocks(data: bytes, name: str) -> list[FieldBlock]:
    """Return every block of a file that has phase, in the file's order."""
    file = read_file(data, name, Choices())
    return [
        FieldBlock(
            series.angle,
            series.around,
            series.fields[:, 0],
            series.fields[:, 1],
            gigahertz(series.frequency),
            series.source,
            " ".join(series.variation),
            file.format,
        )
        for series in file.series
        if series.fields is not None and series.around is not None
    ]
