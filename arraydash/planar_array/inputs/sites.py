"""The positions that a design states: by its lattice, or by one of its files."""

from functools import lru_cache

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ, Floats, planes
from arraydash.arrays.aperture import Aperture
from arraydash.arrays.lattice import Lattice
from arraydash.as_built import EmbeddedSpheres, PanelExcitations
from arraydash.errors import InputError
from arraydash.message import Message

from .positions import Positions


@lru_cache(maxsize=8)
def of_lattice(lattice: Lattice) -> Aperture:
    """Return the positions of the lattice's sites that lie within its outline."""
    return Aperture(*lattice.sites[:2])


@lru_cache(maxsize=8)
def of_file(
    file: Positions | PanelExcitations,
    patterns: EmbeddedSpheres | None,
    frequency_ghz: float | None,
) -> tuple[Aperture, Floats]:
    """Return a file's positions in the array's axes, and those axes as rows in the file's own.

    Positions with a z are in the axes of the patterns. Without patterns, their plane is turned into
    x and y.
    """
    places, key = np.array(file.places), "positions_file"
    if isinstance(file, PanelExcitations):
        key = "excitations_file"
    if (file.unit if isinstance(file, Positions) else file.position_unit) == "mm":
        if not frequency_ghz:
            text = Message("{name} is in mm, so {frequency_ghz} needs a value.", name=file.name)
            raise InputError(text, "frequency_ghz")
        places *= frequency_ghz / LIGHT_MM_GHZ
    if not np.ptp(places[:, 2]):
        return Aperture.of_places(places), np.eye(3)
    if patterns and patterns.phi_deg:
        return Aperture.of_places((places @ patterns.axes.T).round(9)), patterns.axes
    axes = np.eye(3) if planes.off_plane(places) <= planes.FLAT_WL else planes.own_axes(places)
    places = (places @ axes.T).round(9)
    if planes.off_plane(places) > planes.FLAT_WL:
        text = Message(
            "The elements of {name} lie in no plane: they are up to {off:.3g} λ from the nearest "
            "one. Elements on a curved surface face different ways, so one pattern cannot serve "
            "them all. Load {embedded_patterns_file}, or ignore the column z if they are flat.",
            name=file.name,
            off=planes.off_plane(places),
        )
        raise InputError(text, key)
    return Aperture(places[:, 0], places[:, 1]), axes


@lru_cache(maxsize=8)
def in_order_of(positions: Positions, patterns: EmbeddedSpheres | None) -> Positions:
    """Return the positions in the order of the patterns' ports: by name, or else by number."""
    if not patterns:
        return positions
    rows = (
        patterns.ports.places_in(positions.port_names)
        or np.argsort(positions.port_numbers).tolist()
    )
    if len(rows) != len(positions.x):
        return positions
    keys = ("x", "y", "z", "port_numbers", "port_names")
    return positions.model_copy(
        update={key: tuple(own[n] for n in rows) for key, own in positions if key in keys and own}
    )
