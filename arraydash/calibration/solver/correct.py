"""The commands that correct a unit on its hardware, and the pattern that they are to give."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from arraydash.arrays import Complexes, Integers
from arraydash.arrays.codes import best_states
from arraydash.arrays.directions import is_visible, mesh, sines
from arraydash.arrays.factor import power_db

from ..inputs import specify
from ..inputs.design import Design
from ..physics.correction import level_mask, most_alike
from ..physics.diagnosis import NEPER_DB, Diagnosis
from ..physics.measure import Limits, Score

_PER_LOBE = 4
_DRAWS = 15
_SAME_DB = 0.01
_SHARED = 0.25
"""How much of an unexplained field acts like channel errors. See `Predictor.expected`."""


@dataclass(frozen=True, eq=False)
class Predictor:
    """The pattern of one unit on the mask, for any commands."""

    limits: Limits | None
    gains: Complexes
    peak: complex
    """The direction u + jv of the design's peak."""
    whole: Complexes
    """What a command of 1 radiates, shape (components, directions, channels). The mask's rows come
    first, then the design's peak, and then directions in which the peak may be."""
    beam: Complexes
    """The same for the polarisation that counts in the beam."""
    received: Complexes
    """The same for the one component on which codes are chosen, shape (directions, channels)."""

    @classmethod
    def of(cls, design: Design, gains: Complexes, wiring: Integers) -> Self:
        """Return the predictor of a unit with these channel gains and this wiring."""
        array, limits = specify.built(design).array, specify.limits(design)
        wanted, sky = specify.weights(design), specify.sky(design, _PER_LOBE)
        near = sines(8) / (_PER_LOBE * array.aperture.width_wl)
        near = mesh(near, near).ravel() if specify.is_panel(design) else near
        near = near + sky[array.power(wanted, sky).argmax()]
        near = near[is_visible(near)]
        peak = complex(near[array.power(wanted, near).argmax()])
        points = np.r_[limits.points, peak, near] if limits else np.array([peak])
        whole, received = (
            (each.port_fields(points)[..., wiring] * gains).astype(np.complex64)
            for each in (array, specify.received(design))
        )
        beam = whole if design.polarisation in ("auto", "total") else received
        return cls(limits, gains, peak, whole, beam, received[0])

    def score(self, commands: Complexes) -> Score | None:
        """Return the figures of these commands' pattern against the mask, or None with no mask."""
        if not self.limits:
            return None
        beam_db, whole_db = (
            power_db(
                np.sum(np.abs(fields @ commands.astype(np.complex64)) ** 2, axis=0, dtype=float)
            )
            for fields in (self.beam, self.whole)
        )
        rows = self.limits.points.size
        return self.limits.score(beam_db[:rows], float(beam_db.max()), whole_db[:rows])

    def expected(self, commands: Complexes, found: Diagnosis) -> Score | None:
        """Return the median figures once the gains are as uncertain as the fit says.

        What the model fails to explain is drawn as a further error of each channel. Much of it is
        a pattern that all elements share, which leaves the side lobes alone, so a quarter counts.
        """
        if not self.limits:
            return None
        unexplained = _SHARED * 10 ** (found.systematic_db / 20) / np.sqrt(2)
        real, imag = np.random.default_rng(0).standard_normal((2, _DRAWS, commands.size))
        real *= np.hypot(found.gain_sigma_db / NEPER_DB, unexplained)
        imag *= np.hypot(np.radians(found.phase_sigma_deg), unexplained)
        scores = list(filter(None, map(self.score, commands * (1 + real + 1j * imag))))
        by_ripple = sorted(scores, key=lambda each: each.beam.db if each.beam else 0)[_DRAWS // 2]
        by_lobes = sorted(scores, key=lambda each: each.sidelobes.db if each.sidelobes else 0)
        lobes = by_lobes[_DRAWS // 2]
        return Score(
            0, by_ripple.ripple_db, lobes.sidelobe_db, by_ripple.beam, lobes.sidelobes, None
        )


def commands_for(design: Design, ideal: Complexes, predictor: Predictor) -> Complexes:
    """Return what the hardware can set in place of the ``ideal`` commands. A 0 stays off."""
    is_on, table, steps = ideal != 0, specify.states(design), specify.steps(design)
    wanted, commands = ideal[is_on] / np.abs(ideal).max(), np.zeros(ideal.size, complex)
    table = table and table.of_channels(is_on)
    if not (table or steps.phase_bits or steps.amplitude_step_db):
        commands[is_on] = wanted
        return commands
    starts = table.roundings(wanted) if table else steps.at_offsets(wanted)
    commands[is_on] = most_alike(starts, wanted, predictor.gains[is_on])
    if predictor.limits and design.search_codes:
        fields, rows = predictor.received[:, is_on], predictor.limits.points.size
        mask = level_mask(predictor.limits, fields[:rows], fields[rows], wanted)
        # Going on past the design would lower the side lobes only at a cost in gain.
        enough_db = min(float(mask.worst_db(wanted)), 0.0)
        if mask.worst_db(commands[is_on]) > enough_db + _SAME_DB:
            moves = table.neighbours if table else steps.neighbours
            commands[is_on] = best_states(starts, moves, mask, enough_db=enough_db)
    return commands


def realisable(design: Design, settings: Complexes) -> Complexes:
    """Return the nearest that the hardware can set, for settings of shape (settings, channels)."""
    if table := specify.states(design):
        return table.weights(table.nearest(settings * table.top)[0])
    return specify.steps(design).rounded(settings)
