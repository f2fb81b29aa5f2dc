"""The upload ``mask_file`` holds the limits on a pattern, as the array pages' mask.csv has them."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from ... import plots
from ...errors import InputError
from ...inputs.columns import Columns
from ...inputs.long_table import LongTable, read_directions
from ...inputs.upload import Option

_LIMITS = ("lower_db", "upper_db", "floor_db")
_WIDEST_DB = 300


class Mask(LongTable):
    """The limits on a pattern in dB, with a row for each direction.

    A row in the beam has ``lower_db`` and ``upper_db``, and a row among the side lobes has
    ``upper_db`` alone. ``floor_db`` is a least level from the peak, as for null fill. A line has a
    signed ``theta_deg``, and needs no ``phi_deg``.

    Examples
    --------
    >>> from arraydash.calibration import Mask
    >>> nan = float("nan")
    >>> mask = Mask.from_table({"theta_deg": [-90, -20, 0], "upper_db": [-25, -25, nan]})
    >>> mask.facts()
    ['3 directions: 0 in the beam, and 2 among the side lobes']
    """

    meanings: ClassVar[tuple[str, ...]] = ("theta (deg)", "phi (deg)", *_LIMITS)
    defaults: ClassVar[Mapping[str, float]] = {
        "theta_deg": np.nan,
        "phi_deg": 0,
        **dict.fromkeys(_LIMITS, np.nan),
    }
    required: ClassVar[tuple[str, ...]] = ("theta_deg", "phi_deg")

    @model_validator(mode="after")
    def _is_a_mask(self) -> Self:
        if self["theta_deg"].size < 2 or not any(map(self.has, _LIMITS)):
            raise InputError("a mask needs two directions or more, and a limit in one of them.")
        if np.abs(self["theta_deg"]).max() > 90:
            raise InputError("a mask's θ must lie within 90° of broadside.")
        if any((np.abs(self[header]) > _WIDEST_DB).any() for header in _LIMITS):
            raise InputError(f"a mask's limits must lie within ±{_WIDEST_DB} dB.")
        if (is_crossed := self["lower_db"] > self["upper_db"]).any():
            at = self["theta_deg"][is_crossed.argmax()]
            raise InputError(f"its lower limit is above its upper limit at θ = {at:g}°.")
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        if not (table := read_directions(columns)):
            raise columns.table.lacks("theta_deg")
        for column, said in enumerate(columns.headings):
            kinds = "min" in said.qualifiers, "max" in said.qualifiers, said.mentions("floor")
            header = next((name for name, holds in zip(_LIMITS, kinds, strict=True) if holds), "")
            if header and header not in table and columns.is_free(column):
                columns.expect(column, "floor", "statistic")
                columns.unit(column, "level", "a limit in dB")
                table[header] = columns.values(column, f"{header[:-3]} limit, dB", blanks=True)
        if table.keys().isdisjoint(_LIMITS):
            raise columns.table.lacks("upper_db")
        columns.pass_over_counts()
        return {"data": cls.packed(table, columns.name)}, ()

    def facts(self) -> list[str]:
        has_lower, has_upper = ~np.isnan(self["lower_db"]), ~np.isnan(self["upper_db"])
        return [
            f"{has_lower.size:,} directions: {np.sum(has_lower & has_upper):,} in the beam, and "
            f"{np.sum(~has_lower & has_upper):,} among the side lobes"
        ]

    def preview(self) -> plots.Figure | None:
        if np.ptp(self["phi_deg"]):
            return None
        theta, order = self["theta_deg"], np.argsort(self["theta_deg"])
        traces = [plots.limit(theta[order], self[h][order], h) for h in _LIMITS if self.has(h)]
        return plots.figure(traces, plots.axis("θ (°)"), plots.axis("Limit (dB)"), showlegend=False)
