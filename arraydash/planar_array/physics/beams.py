"""A design's beams as the hardware sets them, measured at the band's centre and at its edges."""

from dataclasses import dataclass

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.directions import angle_between_deg
from arraydash.arrays.factor import power_db

from .coverage import Coverage
from .mask import Mask
from .measure import Measurement
from .mismatch import port_figures
from .panel import Panel


@dataclass(frozen=True, eq=False)
class Beam:
    """One beam's weights as the hardware sets them, with its patterns and figures."""

    weights: Complexes
    """The weights at the centre frequency, shape (elements,)."""
    patterns: tuple[Measurement, ...]
    """The pattern at the centre frequency, and then those at any edges of the band."""
    name: str
    """The beam's name in messages, such as "the sum beam". The design's own beam has none."""
    unit_gain_db: float
    """The level that is 0 dBi: of realised gain if the model knows it, and else of directivity."""
    port_figures: dict[str, float]
    """Its realised gain and reflections at the centre frequency, as far as they are known."""
    reflected_fracs: tuple[float, ...]
    """The reflected power at each frequency, if the S-matrix is known."""
    band_loss_db: float | None
    """The loss in the steered direction at the worse edge. Only a sum beam over a band has one."""
    yield_frac: float | None = None

    @classmethod
    def of(cls, panel: Panel, mask: Mask, weights: Complexes, name: str = "") -> "Beam":
        """Measure these weights against the mask at every frequency."""
        channels = panel.channels(mask)
        patterns = tuple(each.measure(weights) for each in channels)
        pairs = [(each.evaluator, weights * each.factors) for each in channels]
        reflected = (each.antenna.reflected_power_frac(fed) for each, fed in pairs)
        loss_db = None
        if len(channels) > 1 and not (mask.footprint or mask.difference):
            centre, *edges = (power_db(each.beam.power(fed, mask.steer)) for each, fed in pairs)
            loss_db = max(float(centre - min(edges)), 0.0)
        incident_db = float(power_db(np.vdot(weights, weights).real))
        return cls(
            weights,
            patterns,
            name,
            incident_db if panel.antenna.has_gain else patterns[0].isotropic_db,
            port_figures(panel.antenna, weights, patterns[0].peak.level_db),
            tuple(each for each in reflected if each is not None),
            loss_db,
        )

    @property
    def centre(self) -> Measurement:
        return self.patterns[0]

    @property
    def edges(self) -> tuple[Measurement, ...]:
        return self.patterns[1:]

    @property
    def gain_dbi(self) -> float:
        """The gain for EIRP and G/T: at the peak, or at the edge of a footprint."""
        spot = self.centre.lowest if self.centre.mask.footprint else self.centre.peak
        return spot.level_db - self.unit_gain_db

    @property
    def pointing_error_deg(self) -> float:
        return angle_between_deg(self.centre.peak.at, self.centre.mask.steer)

    @property
    def squint_deg(self) -> float:
        """The larger move of the peak at the band's edges."""
        moves = (angle_between_deg(self.centre.peak.at, edge.peak.at) for edge in self.edges)
        return max(moves, default=0.0)


@dataclass(frozen=True, eq=False)
class BeamTable:
    """A table of tapered beams. Each of its figures has an entry for each beam."""

    beams: tuple[Beam, ...]
    gain: Coverage
    """The coverage in dBi, of the same kind of gain as `Beam.gain_dbi`."""
    eirp: Coverage | None
    """The coverage in dBW of EIRP, if the elements' power is stated."""

    @property
    def directivity_dbi(self) -> Floats:
        return np.array([each.centre.directivity_dbi for each in self.beams])

    @property
    def sidelobe_db(self) -> Floats:
        return np.array([each.centre.sidelobe_db for each in self.beams])

    @property
    def pointing_error_deg(self) -> Floats:
        return np.array([each.pointing_error_deg for each in self.beams])


@dataclass(frozen=True, eq=False)
class Beams:
    """Every beam of a design. All of them are judged."""

    own: Beam
    """The beam that the design's method gives, and that build.csv holds."""
    sum: Beam | None = None
    """The sum beam beside a difference beam."""
    table: BeamTable | None = None

    @property
    def all(self) -> list[Beam]:
        beside = [self.sum] if self.sum else []
        return [self.own, *beside, *(self.table.beams if self.table else ())]
