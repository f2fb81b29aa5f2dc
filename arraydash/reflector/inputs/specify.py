"""A design, as the objects that the physics takes."""

from functools import lru_cache, partial

import numpy as np

from arraydash.patterns import Pattern

from ..physics.curve import Frame
from ..physics.feed import CosinePattern, Feed, MeasuredPattern, beamwidth_deg
from ..physics.mask import Goals, Mask
from ..physics.measure import Scene
from .fields import Fields

_SLANT_DEG = {"vertical": 0, "slant45": 45, "horizontal": 90}


def scene(design: Fields) -> Scene:
    feeds, masks = partial(feed, design), partial(mask, design)
    return Scene(feeds, masks, design.frequency_ghz, frequencies_ghz(design))


def frame(design: Fields) -> Frame:
    angles = np.radians([design.feed_tilt_deg, design.phi_min_deg, design.phi_max_deg])
    return Frame(design.focal_distance_mm, design.width_mm, *angles)


def feed(design: Fields, frequency_ghz: float | None = None) -> Feed:
    """At this frequency, or else at the design's."""
    frequency_ghz = frequency_ghz or design.frequency_ghz
    pattern: CosinePattern | MeasuredPattern
    if design.feed_e_file and design.feed_h_file:
        pattern = _measured(design.feed_e_file, design.feed_h_file)
    else:
        ratio = frequency_ghz / design.frequency_ghz
        pattern = CosinePattern.of_width(
            beamwidth_deg(design.feed_beamwidth_deg, ratio, design.feed_beamwidth_exponent)
        )
    tilt, slant = np.radians([design.feed_tilt_deg, _SLANT_DEG[design.polarisation]])
    return Feed(pattern, frequency_ghz, tilt, slant)


def mask(design: Fields, frequency_ghz: float | None = None) -> Mask:
    """Below the design frequency every lobe is wider, and so are the transitions."""
    widening = max(1, design.frequency_ghz / (frequency_ghz or design.frequency_ghz))
    start, stop = design.csc_start_deg, design.csc_stop_deg
    lower, upper = widening * design.lower_transition_deg, widening * design.upper_transition_deg
    return Mask(start - lower, start, stop, stop + upper)


def goals(design: Fields) -> Goals:
    return Goals(design.ripple_goal_db, design.sidelobe_goal_db)


def shaped_for_ghz(design: Fields) -> list[float]:
    """The frequencies that the method shapes the sheet for."""
    band = design.band_ghz if design.method == "minimax" else ()
    return sorted(set(band)) or [design.frequency_ghz]


@lru_cache(maxsize=2)
def _measured(*cuts: Pattern) -> MeasuredPattern:
    e_cut, h_cut = ((np.array(cut.theta_deg), np.array(cut.gain_db)) for cut in cuts)
    return MeasuredPattern.of_cuts(e_cut, h_cut)


def frequencies_ghz(design: Fields) -> list[float]:
    """Every frequency that is reported, rising."""
    return sorted({design.frequency_ghz, *design.band_ghz})
