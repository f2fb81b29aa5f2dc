"""The tables of weights and of beams, from which the hardware is loaded."""

from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.delays import delay_phase
from arraydash.results.beam_metrics import link_metrics
from arraydash.results.csv_file import Columns
from arraydash.results.weights import weight_columns

from ..inputs import specify
from ..inputs.design import Design
from ..physics.beams import Beam, BeamTable
from ..physics.feed import Feed


def build(design: Design, beam: Beam) -> Columns:
    """Return the columns of build.csv for one beam."""
    feed = specify.feed(design)
    return {
        "element": np.arange(beam.weights.size) + 1,
        **_places(design),
        **_settings(design, feed, beam),
        **as_built.ports_of(design).columns(),
        **_feed_columns(design, feed, beam, by_level=True),
    }


def excitations(design: Design, beam: Beam) -> Columns:
    """Return the columns of excitations.csv: each weight at the centre frequency."""
    return {
        "element": np.arange(beam.weights.size) + 1,
        **{f"{axis}_wl": values for axis, values in _places_wl(design).items()},
        **_polar(beam.weights),
        **as_built.ports_of(design).columns(),
        **_feed_columns(design, specify.feed(design), beam, by_level=False),
    }


def codebook(design: Design, table: BeamTable) -> Columns:
    """Return a row for each element of each beam, with every column of build.csv."""
    feed, size = specify.feed(design), table.beams[0].weights.size
    beam, element = np.indices((len(table.beams), size)).reshape(2, -1)
    blocks = [
        _polar(each.weights)
        | {"phase_code": np.full(size, np.nan)}
        | _settings(design, feed, each)
        | _feed_columns(design, feed, each, by_level=True)
        for each in table.beams
    ]
    return {
        "beam": beam + 1,
        "element": element + 1,
        **{key: np.concatenate([each[key] for each in blocks]) for key in blocks[0]},
        **as_built.ports_of(design).columns(elements=element),
        **{key: values[element] for key, values in _places(design).items()},
    }


def beams(design: Design, table: BeamTable) -> Columns:
    """Return a row of figures for each beam of the table."""
    az, el = np.array(design.beam_angles_deg).T
    rows = [_figures(design, each) for each in table.beams]
    figures = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    return {"beam": np.arange(az.size) + 1, "az_deg": az, "el_deg": el, **figures}


def _figures(design: Design, beam: Beam) -> dict[str, Any]:
    found: dict[str, Any] = {
        "directivity_dbi": beam.centre.directivity_dbi,
        "sidelobe_db": beam.centre.sidelobe_db,
        "pointing_error_deg": beam.pointing_error_deg,
        **beam.port_figures,
        **link_metrics(design, beam.weights, beam.gain_dbi),
    }
    if design.envelope:
        found["envelope_excess_db"] = beam.centre.worst_lobe.level_db
    if beam.edges:
        found["band_sidelobe_db"] = max(edge.sidelobe_db for edge in beam.edges)
        found |= {"squint_deg": beam.squint_deg, "band_loss_db": beam.band_loss_db}
    if beam.yield_frac is not None:
        found["yield_frac"] = beam.yield_frac
    return found


def _places_wl(design: Design) -> dict[str, Floats]:
    own = specify.aperture(design)
    return {"x": own.x_wl, "y": own.y_wl} | ({} if own.z_wl is None else {"z": own.z_wl})


def _places(design: Design) -> dict[str, Any]:
    """Return each element's column and row, if it has them, and its position."""
    places: dict[str, Any] = {}
    if specify.lattice(design) and (indices := specify.columns_and_rows(design)):
        places = {"column": indices[0][0] + 1, "row": indices[1][0] + 1}
    unit, scale = design.length_unit
    for axis, values in _places_wl(design).items():
        places[f"{axis}_{unit.replace('λ', 'wl')}"] = values * scale
    return places


def _polar(weights: Complexes) -> dict[str, Any]:
    return {"amplitude": np.abs(weights), "phase_deg": np.angle(weights, deg=True).round(9)}


def _settings(design: Design, feed: Feed, beam: Beam) -> dict[str, Any]:
    steps = design.phase_bits, design.amplitude_step_db, design.phase_codes
    phases = delay_phase(feed.delays_ps(beam.centre.mask.aim), feed.frequency_ghz)
    return weight_columns(beam.weights, *steps, phases)


def _feed_columns(design: Design, feed: Feed, beam: Beam, *, by_level: bool) -> dict[str, Any]:
    """Return each element's subarray and whole delay, and ``by_level`` the parts of that delay."""
    if not (design.has_subarrays or design.has_delays):
        return {}
    outer_ps, inner_ps = feed.delay_levels_ps(beam.centre.mask.aim)
    columns = {"subarray": feed.subarray + 1, "delay_ps": (outer_ps + inner_ps).round(6)}
    if by_level and feed.subarray_steering == feed.element_steering == "delay":
        columns |= {"subarray_delay_ps": outer_ps.round(6), "element_delay_ps": inner_ps.round(6)}
    return columns
