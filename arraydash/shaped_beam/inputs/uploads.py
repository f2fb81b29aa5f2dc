"""The table that this problem reads for itself: a contour."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.header_parser import ANGLE_HEADERS, LEVEL_HEADERS, LEVELS
from arraydash.inputs.table_upload import TableUpload
from arraydash.inputs.upload import Option

MAX_ELEMENTS = 256
MAX_CONTOUR_POINTS = 20_000
MAX_CONTOUR_DEPTH_DB = 60


class Contour(TableUpload):
    """The wanted level in dB, at any offset, against θ. Straight lines join its points.

    Parameters
    ----------
    theta_deg : sequence of float, shape (points,)
        Rising angles from broadside. The first and the last are the edges of the beam.
    level_db : sequence of float, shape (points,)

    Examples
    --------
    >>> from arraydash.shaped_beam import Contour, Design
    >>> contour = Contour(theta_deg=(5, 20, 40), level_db=(0, -6, -9))
    >>> Design(shape="table", contour_file=contour).interval_deg
    (5.0, 40.0)
    """

    meanings: ClassVar[tuple[str, ...]] = (*ANGLE_HEADERS, *LEVEL_HEADERS)

    theta_deg: tuple[float, ...] = Field(max_length=MAX_CONTOUR_POINTS)
    level_db: tuple[float, ...] = Field(max_length=MAX_CONTOUR_POINTS)

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        theta = np.array(self.theta_deg)
        if theta.size != len(self.level_db) or theta.size < 2:
            raise InputError("a contour needs two angles or more, each with a level.")
        if np.abs(theta).max() > 90:
            raise InputError("a contour's angles must lie within −90° to 90°.")
        stalled = np.flatnonzero(np.diff(theta) <= 0)
        if stalled.size:
            raise InputError(
                f"a contour has one level per angle, but {theta[stalled[0]]:g}° repeats."
            )
        if max(self.level_db) - min(self.level_db) > MAX_CONTOUR_DEPTH_DB:
            raise InputError(f"a contour may span {MAX_CONTOUR_DEPTH_DB} dB at most.")
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        angle = columns.need("angle", called="theta")
        columns.drop_gaps(angle, *columns.levels()[:1])
        theta = columns.degrees(angle, "angle")
        level = columns.level_db((columns.levels() or [columns.need(*LEVELS, called="level")])[0])
        columns.check_repeats(
            LEVELS, lambda trial, column: bool(np.ptp(trial.level_db(column) - level) < 0.02)
        )
        columns.pass_over_counts()
        points = np.unique(np.c_[np.where(theta >= 270, theta - 360, theta), level], axis=0)
        return {"theta_deg": points[:, 0].tolist(), "level_db": points[:, 1].tolist()}, ()

    def facts(self) -> list[str]:
        return [
            f"{len(self.theta_deg)} points, {self.theta_deg[0]:g}° to {self.theta_deg[-1]:g}°",
            f"Spans {np.ptp(self.level_db):.2f} dB",
        ]

    def preview(self) -> plots.Figure:
        trace = plots.line(self.theta_deg, self.level_db, self.name)
        return plots.figure([trace], plots.axis("θ (°)"), plots.axis("Level (dB)"))
