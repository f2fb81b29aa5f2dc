"""The conversion of a design's keys into the objects that the physics takes."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from arraydash.patterns import FieldSphere, Pattern

from ..physics.curve import Frame
from ..physics.feed import ORIGIN, CosinePattern, Feed, MeasuredPattern, beamwidth_deg
from ..physics.mask import Goals, Mask
from ..physics.measure import Scene
from ..physics.model import Model
from ..physics.waves import SphericalWaves
from .fields import Fields

_SLANT_DEG = {"vertical": 0, "slant45": 45, "horizontal": 90}


def scene(design: Fields) -> Scene:
    """Return the model and the mask at every frequency."""
    models, masks = partial(model, design), partial(mask, design)
    return Scene(models, masks, design.frequency_ghz, frequencies_ghz(design))


def frame(design: Fields) -> Frame:
    """Return the dimensions that are fixed before shaping."""
    angles = np.radians([design.feed_tilt_deg, design.phi_min_deg, design.phi_max_deg])
    return Frame(focal_mm(design), design.width_mm, *angles)


def focal_mm(design: Fields) -> float:
    """Return the focal distance.

    With a stated height it is a first guess, which shaping corrects.
    """
    if design.height_mm is None:
        return design.focal_distance_mm
    return design.height_mm / np.radians(design.phi_max_deg - design.phi_min_deg)


def model(design: Fields, frequency_ghz: float | None = None) -> Model:
    """Return the feed and every effect that enters the reported patterns."""
    own = feed(design, frequency_ghz)
    shadow_mm = (design.feed_diameter_mm or 0.0) if design.feed_shadow else 0.0
    direct = own if own.waves else None
    return Model(own, direct, design.rim_currents, shadow_mm, design.second_bounce)


def search_model(design: Fields, frequency_ghz: float) -> Model:
    """Return the model that the optimiser sees. The paper's method knows only a point source."""
    whole = model(design, frequency_ghz)
    if design.method != "minimax":
        return Model(whole.feed.as_point())
    own = whole.feed if design.shape_for_offset else whole.feed.centred()
    return replace(whole, feed=own, direct=whole.direct and own, bounce=False)


def feed(design: Fields, frequency_ghz: float | None = None) -> Feed:
    """Return the feed at this frequency, or else at the design frequency."""
    frequency_ghz = frequency_ghz or design.frequency_ghz
    pattern: CosinePattern | MeasuredPattern
    waves = None
    if sphere := design.feed_file:
        pattern, waves = _expanded(sphere, sphere.held_ghz(frequency_ghz))
    elif design.feed_e_file and design.feed_h_file:
        pattern = _measured(design.feed_e_file, design.feed_h_file)
    else:
        pattern = CosinePattern.of_width(*feed_beamwidths_deg(design, frequency_ghz))
    tilt, slant = np.radians([design.feed_tilt_deg, _SLANT_DEG[design.polarisation]])
    return Feed(pattern, frequency_ghz, tilt, slant, design.feed_offset_mm or ORIGIN, waves)


def feed_beamwidths_deg(design: Fields, frequency_ghz: float) -> list[float]:
    """Return the built-in feed's −10 dB width, and its azimuth width if it is not round."""
    ratio = frequency_ghz / design.frequency_ghz
    widths = filter(None, (design.feed_beamwidth_deg, design.feed_azimuth_beamwidth_deg))
    return [beamwidth_deg(width, ratio, design.feed_beamwidth_exponent) for width in widths]


def mask(design: Fields, frequency_ghz: float | None = None) -> Mask:
    """Return the mask.

    Below the design frequency every lobe is wider, and so are the transitions.
    """
    widening = max(1, design.frequency_ghz / (frequency_ghz or design.frequency_ghz))
    start, stop = design.csc_start_deg, design.csc_stop_deg
    lower, upper = widening * design.lower_transition_deg, widening * design.upper_transition_deg
    return Mask(start - lower, start, stop, stop + upper)


def goals(design: Fields) -> Goals:
    """Return the limits on the ripple and the elevation SLL."""
    return Goals(design.ripple_goal_db, design.sidelobe_goal_db)


def shaped_for_ghz(design: Fields) -> list[float]:
    """Return the frequencies for which the method shapes the reflector."""
    band = design.band_ghz if design.method == "minimax" else ()
    return sorted(set(band)) or [design.frequency_ghz]


@lru_cache(maxsize=2)
def _measured(*cuts: Pattern) -> MeasuredPattern:
    e_cut, h_cut = ((np.array(cut.theta_deg), np.array(cut.gain_db)) for cut in cuts)
    return MeasuredPattern.of_cuts(e_cut, h_cut)


@lru_cache(maxsize=32)
def _expanded(
    sphere: FieldSphere, held_ghz: float | None
) -> tuple[MeasuredPattern, SphericalWaves]:
    waves = SphericalWaves.of_far_field(*sphere.fields(held_ghz))
    return MeasuredPattern.like(waves), waves


def frequencies_ghz(design: Fields) -> list[float]:
    """Return every frequency that is reported, in rising order."""
    return sorted({design.frequency_ghz, *design.band_ghz})
