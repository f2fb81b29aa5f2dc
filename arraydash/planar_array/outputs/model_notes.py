"""Warnings about the model: keys that have no effect, and files that disagree."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.arrays import coupling, planes
from arraydash.arrays.aperture import Aperture
from arraydash.arrays.factor import field_db
from arraydash.errors import Remedy
from arraydash.message import Message
from arraydash.results.requirement import Note, offered

from ..inputs import sites, specify
from ..inputs.consistency import lattice_label
from ..inputs.design import Design
from ..physics.mask import LOBE_ALLOWANCE_DB

_SAME_PLACE_WL = 0.02


def model_notes(design: Design, metrics: Mapping[str, Any]) -> Iterator[Note]:
    """Yield every such warning for a solved design."""
    yield from _unused_lattice(design)
    yield from _other_positions(design)
    yield from _matrix_error(design, metrics)
    if design.nulls and design.method == "taper":
        text = Message("A taper cannot place nulls, so {nulls} are neither formed nor judged.")
        yield Note(text, "nulls", offered(design, "Synthesise the nulls", method="pencil"))
    if (design.coverage_az_deg or design.coverage_el_deg) and not design.beams_az_deg:
        text = Message("The region to cover is not judged without a table. List {beams_az_deg}.")
        yield Note(text, "beams_az_deg")
    if metrics.get("cross_polar_db", -np.inf) > 3:
        text = Message(
            "The beam has {level:.1f} dB more power in the other polarisation than in "
            "{polarisation=}. Check the hand, or the element's axes.",
            design,
            level=metrics["cross_polar_db"],
        )
        yield Note(text, "polarisation")


def _matrix_error(design: Design, metrics: Mapping[str, Any]) -> Iterator[Note]:
    """Warn of a pencil beam that passes by less than the S-matrix model's own error."""
    if "coupling_misfit_frac" not in metrics or not metrics.get("taper_efficiency_frac"):
        return
    ports = specify.working(design).sum() * metrics["taper_efficiency_frac"]
    stray = coupling.stray_field(metrics["coupling_misfit_frac"], ports)
    # The side lobes under an envelope have no one limit.
    limits = {} if design.envelope else {"sidelobe_db": ("the side lobes", design.sidelobe_db)}
    if "null_depth_db" in metrics:
        limits["null_depth_db"] = "a null", metrics["null_depth_db"] - metrics["null_excess_db"]
    for metric, (name, limit_db) in limits.items():
        level_db = metrics[metric]
        raised_db = float(field_db(10 ** (level_db / 20) + stray))
        if level_db <= limit_db + LOBE_ALLOWANCE_DB < raised_db:
            yield Note(
                "The patterns that come from a coupling matrix are approximate. Their error may "
                f"raise {name} by up to about {raised_db - level_db:.1f} dB, past the limit of "
                f"{limit_db:.4g} dB. Leave that much margin, or load embedded patterns.",
                "coupling_file",
            )


def _unused_lattice(design: Design) -> Iterator[Note]:
    patterns = design.embedded_patterns_file
    if design.positions_file or specify.lattice(design):
        return
    is_listed = patterns and patterns.places_mm
    file = patterns if is_listed else design.positions_in_use or patterns
    assert file
    changes = specify.files_lattice(design)
    if "spacing_x_wl" not in changes and (is_listed or design.positions_in_use):
        return  # no lattice could describe them, and the file plainly states them
    text = Message(
        "The positions in {name} differ from those of {columns=}, {rows=} and their spacings. The "
        "file's positions are used.",
        design,
        name=file.name,
    )
    is_fitted = "spacing_x_wl" in changes
    yield Note(
        text, "columns", Remedy(lattice_label(changes), changes, "geometry") if is_fitted else None
    )


def _other_positions(design: Design) -> Iterator[Note]:
    """Compare each table of positions with those in use, and say if its axes were turned."""
    used, given = specify.aperture(design), design.given
    tables = {
        "positions_file": design.positions_file and design.positions_in_use,
        "excitations_file": given if given and given.places else None,
    }
    for key, table in tables.items():
        if not table:
            continue
        if key == "excitations_file" and not design.known_frequency_ghz and design.positions_file:
            continue  # they may be in mm
        stated, axes = sites.of_file(
            table, design.embedded_patterns_file, design.known_frequency_ghz
        )
        if (gaps := _gaps_wl(stated, used)).max() > _SAME_PLACE_WL:
            yield Note(
                f"{table.name} puts element {gaps.argmax() + 1} {gaps.max():.2g} λ from where the "
                "array's other files put it, and theirs is the position that is used. Check that "
                "the files number the elements alike.",
                key,
            )
        elif not (np.array_equal(axes, np.eye(3)) or design.embedded_patterns_file):
            x, y, z = map(planes.in_words, axes)
            yield Note(
                f"The elements of {table.name} do not lie in the x, y plane, so they are turned "
                f"into it. Here x is the file's {x}, y is its {y}, and broadside is its {z}.",
                key,
            )


def _gaps_wl(one: Aperture, other: Aperture) -> Any:
    """Return each element's distance between two sets of positions, whatever their origins."""
    gaps = one.places_wl - other.places_wl
    return np.linalg.norm(gaps - np.median(gaps, axis=0), axis=1)
