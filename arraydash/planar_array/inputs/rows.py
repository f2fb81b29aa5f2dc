"""The rows of a design's tables."""

from collections.abc import Mapping
from typing import Any

from arraydash.inputs.design import Row
from arraydash.inputs.settings import setting

from .uploads import Footprint


class Corner(Row):
    """One corner of a footprint.

    Examples
    --------
    >>> from arraydash.planar_array import Corner
    >>> Corner(u=0.3, v=-0.2).v
    -0.2
    """

    u: float = setting(
        ..., "u", "The corner has this direction cosine u = sin θ cos φ.", limits=(-1, 1)
    )
    v: float = setting(
        ..., "v", "The corner has this direction cosine v = sin θ sin φ.", limits=(-1, 1)
    )

    @classmethod
    def read(cls, data: bytes, name: str, design: Mapping[str, Any]) -> dict[str, Any]:
        """Read the corners from a file as a `Footprint` does, so that they may be angles."""
        read = Footprint.offer(data, name, {})[0]
        return {"rows": [{"u": u, "v": v} for u, v in zip(read.u, read.v, strict=True)]}


class Null(Row):
    """A cone of directions to keep clear.

    Examples
    --------
    >>> from arraydash.planar_array import Null
    >>> Null(theta_deg=45, phi_deg=50, radius_deg=5, level_db=-40).radius_deg
    5.0
    """

    theta_deg: float = setting(
        ..., "θ", "The null's axis lies this far from broadside.", unit="°", limits=(-90, 90)
    )
    phi_deg: float = setting(
        0.0,
        "φ",
        "The null's axis lies at this angle from the x axis towards y.",
        unit="°",
        limits=(-360, 360),
    )
    radius_deg: float = setting(
        2.0, "Radius", "The null reaches this far from its axis.", unit="°", limits=(0, 60)
    )
    level_db: float = setting(
        -50.0,
        "Level",
        "The pattern must stay below this level in the null. It has the same reference as the side "
        "lobes.",
        unit="dB",
        limits=(-120, 0),
    )


class EnvelopePoint(Row):
    """One corner of a side-lobe envelope.

    Examples
    --------
    >>> from arraydash.planar_array import EnvelopePoint
    >>> EnvelopePoint(angle_deg=10, level_dbi=29 - 25).level_dbi
    4.0
    """

    angle_deg: float = setting(
        ...,
        "Angle",
        "The row applies at this angle from the steered direction.",
        unit="°",
        limits=(0.001, 180),
    )
    level_dbi: float = setting(
        ...,
        "Level",
        "At that angle, no side lobe may exceed this directivity.",
        unit="dBi",
        limits=(-100, 100),
    )
