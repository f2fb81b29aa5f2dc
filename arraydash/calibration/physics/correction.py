"""The states of real shifters and attenuators that come closest to the corrected weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from arraydash.arrays import Bools, Complexes, Floats, Integers
from arraydash.arrays.codes import LevelMask

from .diagnosis import NEPER_DB
from .measure import Limits

_COMMON_PHASES = 72
_BACK_OFFS_DB = (0.0, 0.5, 1.0, 1.5, 2.0)
_NEIGHBOURS = 12


@dataclass(frozen=True, eq=False)
class StateTable:
    """What each pair of codes makes of a channel. The strongest state has amplitude 1."""

    values: Complexes
    """Each state's complex gain, shape (channels or 1, states). It is NaN if not measured."""
    phase_code: Floats
    attenuator_code: Floats
    """Each state's two codes, both of shape (states,)."""

    @property
    def has_attenuator(self) -> bool:
        return bool(np.ptp(self.attenuator_code))

    def of_channels(self, is_kept: Bools) -> "StateTable":
        """Return the table of the selected channels alone."""
        values = self.values[is_kept] if len(self.values) > 1 else self.values
        return StateTable(values, self.phase_code, self.attenuator_code)

    @cached_property
    def _trees(self) -> list[KDTree]:
        values = np.where(np.isnan(self.values), 1e6, self.values)  # never the nearest
        return [KDTree(np.c_[row.real, row.imag]) for row in values]

    @cached_property
    def top(self) -> Floats:
        """Return each channel's usual amplitude without attenuation, shape (channels or 1,)."""
        sizes = np.abs(self.values)
        strongest = self.attenuator_code[np.nanargmax(sizes, axis=1)]
        return np.nanmedian(np.where(self.attenuator_code == strongest[:, None], sizes, np.nan), 1)

    def nearest(self, wanted: Complexes, count: int = 1) -> Integers:
        """Return the nearest states to weights (..., channels), shape (count, ..., channels)."""
        ranks = list(range(1, min(count, self.phase_code.size) + 1))
        places = np.stack([wanted.real, wanted.imag], axis=-1)
        if len(self._trees) == 1:
            return np.moveaxis(self._trees[0].query(places, ranks)[1], -1, 0)
        found = [tree.query(places[..., n, :], ranks)[1] for n, tree in enumerate(self._trees)]
        return np.moveaxis(np.stack(found, axis=-2), -1, 0)

    def weights(self, states: Integers) -> Complexes:
        """Return what these states give, for indices of shape (..., channels)."""
        return self.values[np.arange(states.shape[-1]) % len(self.values), states]

    def roundings(self, wanted: Complexes) -> Complexes:
        """Return the nearest states at each common phase and level, shape (starts, channels)."""
        sizes = np.abs(wanted) / self.top
        levels = 10 ** (-np.array(_BACK_OFFS_DB) / 20) / sizes.max()
        if not self.has_attenuator:
            levels = 1 / sizes.mean(keepdims=True)
        turns = np.exp(2j * np.pi * np.arange(_COMMON_PHASES) / _COMMON_PHASES)
        return self.weights(self.nearest(np.outer(np.outer(levels, turns), wanted))[0])

    def neighbours(self, weights: Complexes) -> Complexes:
        """Return the states around each channel's present one, shape (moves, channels)."""
        return self.weights(self.nearest(weights, _NEIGHBOURS))


def most_alike(candidates: Complexes, wanted: Complexes, gains: Complexes) -> Complexes:
    """Return the row of commands that radiates closest to ``wanted``, but for a common factor."""
    radiated = candidates * gains
    likeness = np.abs(radiated @ (wanted * gains).conj()) / np.linalg.norm(radiated, axis=1)
    return candidates[likeness.argmax()]


class _RatioMask(LevelMask):
    """This mask counts ripple by its ratio to the limit, so a large miss does not drown
    the rest.
    """

    def excess_db(self, fields: Complexes, samples: Integers | slice = slice(None)) -> Floats:
        excess_db = super().excess_db(fields, samples)
        is_past = (excess_db > 0) & (np.abs(self.weight[samples]) > 1)
        excess_db[is_past] = NEPER_DB * np.log1p(excess_db[is_past] / NEPER_DB)
        return excess_db


def level_mask(limits: Limits, fields: Complexes, peak: Complexes, wanted: Complexes) -> LevelMask:
    """Return the mask for the search of codes.

    Parameters
    ----------
    fields : complex ndarray, shape (rows, channels)
        What a command of 1 radiates towards each row of the mask.
    peak : complex ndarray, shape (channels,)
        The same towards the peak of the wanted pattern.
    wanted : complex ndarray, shape (channels,)
        The ideal commands. Their phases in the beam make its mean level a linear function.
    """
    beam, level = limits.is_beam, peak
    if beam.any():
        contour = 10 ** ((limits.lower_db + limits.upper_db)[beam] / 40)
        level = np.exp(-1j * np.angle(fields[beam] @ wanted)) / contour @ fields[beam] / beam.sum()
    steep = 2 * NEPER_DB / np.maximum(limits.upper_db - limits.lower_db, 0.01)
    ones = np.ones(beam.size)
    kinds = (
        (limits.upper_db, np.where(beam, steep, ones), 0),
        (limits.lower_db, -steep, 0),
        (limits.floor_db, -ones, 1),
    )
    limit_db, weight = (np.concatenate([kind[at] for kind in kinds]) for at in (0, 1))
    kept = np.flatnonzero(~np.isnan(limit_db))
    rows = fields[kept % beam.size] / 10 ** (limit_db[kept, None] / 20)
    reference_of = np.repeat([kind[2] for kind in kinds], beam.size)[kept]
    return _RatioMask(rows, np.array([level, peak]), reference_of, weight[kept])
