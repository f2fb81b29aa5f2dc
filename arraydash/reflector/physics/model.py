"""The effects that a pattern includes besides physical optics."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from . import blockage
from .bounce import second_bounce
from .feed import Feed
from .optics import Source
from .rim import Rim
from .sheet import Sheet, node_counts, quadrature


@dataclass(frozen=True)
class Model:
    """A feed at one frequency, and the effects that count."""

    feed: Feed
    direct: Feed | None = None
    """The feed, if its own radiation counts."""
    rim: bool = False
    shadow_mm: float = 0.0
    """The feed's diameter, if its shadow counts."""
    bounce: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it is physical optics alone, with a point source at the origin."""
        return not any(self.without_each())

    def source(self, sheet: Sheet, azimuth_deg: float = 0) -> Source:
        """Return the sheet's currents, on enough nodes for any direction out to this azimuth."""
        feed, counts = self.feed, node_counts(sheet, self.feed, azimuth_deg)
        source = Source.at(feed, *quadrature(sheet, counts))
        if self.shadow_mm:
            source = source.less(blockage.hidden(sheet, feed, self.shadow_mm))
        if self.bounce:
            source = source.plus(second_bounce(sheet, feed))
        rim = Rim.of(sheet, feed, counts) if self.rim else None
        return replace(source, rim=rim, direct=self.direct)

    def without_each(self) -> Iterator[tuple[str, "Model"]]:
        """Yield the name of each included effect, and the model that lacks only that one."""
        feed = self.feed
        if feed.waves:
            yield "Feed's phase and near field", replace(self, feed=replace(feed, waves=None))
        if self.direct:
            yield "Feed's direct radiation", replace(self, direct=None)
        if any(feed.offset):
            centred = feed.centred()
            yield "Feed's offset", replace(self, feed=centred, direct=self.direct and centred)
        if self.shadow_mm:
            yield "Feed's shadow", replace(self, shadow_mm=0.0)
        if self.rim:
            yield "Rim currents", replace(self, rim=False)
        if self.bounce:
            yield "Second bounce", replace(self, bounce=False)
