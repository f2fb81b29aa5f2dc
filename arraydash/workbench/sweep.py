"""Solves a design over a range of one or two of its inputs."""

import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import problems
from ..errors import InputError, explained, shown, suggest
from ..inputs.design import BaseDesign
from ..inputs.display import Display
from ..inputs.settings import settings
from ..jobs import cluster, pool
from ..jobs.watch import Watch
from ..message import to_json
from ..progress import Progress, silent
from ..results.cache import solve_cached
from ..results.csv_file import Columns

MAX_POINTS = 2500
_POOL_START_SECONDS = 1.5

Point = dict[str, float]
Outcome = dict[str, Any]
"""A point's metrics, or the reason that it has none under "error".

"missed" names the requirements that it misses, and "error_parts" has the reason as a message.
"""


@dataclass(frozen=True)
class Axis:
    """A key that a sweep varies, with its values."""

    key: str
    values: tuple[float, ...]
    """The values are in the key's own unit, with every other key as the design has it."""
    scale: Callable[[Point], float] = lambda point: 1.0
    """This gives the values' factor at a point, if the other swept key sizes their unit."""


def axis(design: BaseDesign, key: str, start: Any, stop: Any, count: Any) -> Axis:
    """Return even steps from start to stop, both included.

    The steps of a whole-number key are rounded, and repeats are left out.
    """
    fields = {name: field for name, field in settings(type(design)).items() if field.numeric}
    if key not in fields:
        raise InputError(f"{shown(key)} is not a number of this design. {suggest(key, fields)}")
    if not fields[key].applies(dict(design)):
        raise InputError(f"{key} has no effect on this design. Vary another key.")
    read = Display.of(design).read
    try:
        ends, points = [float(read(fields[key], end)) for end in (start, stop)], float(count)
    except (TypeError, ValueError) as error:
        why = f" {error}" if isinstance(error, InputError) else ""
        message = f"{key}: the start, the stop and the count must be finite numbers.{why}"
        raise InputError(message) from None
    if not all(abs(end) < 1e15 for end in ends):
        raise InputError(f"{key}: the start and the stop must be finite numbers.")
    if not (1 <= points <= MAX_POINTS and points.is_integer()):
        raise InputError(f"{key}: the count must be a whole number from 1 to {MAX_POINTS}.")
    whole = fields[key].kind == "integer"
    steps = np.linspace(ends[0], ends[1], int(points)).tolist()
    values = [round(value) if whole else float(f"{value:.12g}") for value in steps]

    def scale(point: Point) -> float:
        """A range in mm stays in mm while the frequency is swept too."""
        text, stored = (stop, ends[1]) if ends[1] else (start, ends[0])
        try:
            moved = Display(type(design), dict(design) | point).read(fields[key], text)
        except InputError:
            return 1.0  # the point's own outcome will say why
        return float(moved) / stored if stored else 1.0

    return Axis(key, tuple(dict.fromkeys(values)), scale)


def grid(axes: Sequence[Axis]) -> list[Point]:
    """Return every combination of the axes' values, with the last axis changing fastest."""
    keys = [each.key for each in axes]
    if len(keys) not in (1, 2) or len(set(keys)) < len(keys):
        raise InputError("A sweep varies one key, or two different ones.")
    count = math.prod(len(each.values) for each in axes)
    if count > MAX_POINTS:
        raise InputError(f"The sweep has {count} points, and the limit is {MAX_POINTS}.")
    combinations = itertools.product(*(each.values for each in axes))
    points = [dict(zip(keys, values, strict=True)) for values in combinations]
    for each in axes if len(axes) > 1 else ():
        for point in points:
            if (factor := each.scale(point)) != 1:
                point[each.key] = float(f"{point[each.key] * factor:.12g}")
    return points


def solve_all(
    design: BaseDesign,
    points: Sequence[Point],
    cores: int,
    progress: Progress = silent,
    *,
    share: pool.Share = pool.all_wanted,
    memory_mb: float = math.inf,
) -> Iterator[tuple[int, Outcome]]:
    """Solve the points on this machine, and yield each one's index and outcome as it ends.

    Quick points start in this process, and spread over the cores once that is worth their
    start-up. Slow ones always get a process, which they may lose without harm to the rest.
    """
    spent = 0.0
    for done, point in enumerate(points):
        left = len(points) - done
        saving = spent / max(done, 1) * left * (1 - 1 / cores)
        if (spent > 0.3 and saving > _POOL_START_SECONDS) or _is_slow(design, point):
            rest = dict(enumerate(points[done:], done))
            yield from pool.spread(partial(_outcome, design), rest, cores, share, memory_mb)
            return
        share(1, 0)
        start = time.perf_counter()
        outcome = _outcome(design, point, progress)
        spent += time.perf_counter() - start
        yield done, outcome


def solve_on_workers(
    design: BaseDesign, points: Sequence[Point], waiting: Callable[[bool], None] = lambda _: None
) -> Iterator[tuple[int, Outcome]]:
    """Solve the points on Celery's workers, and yield each one's index and outcome.

    ``waiting`` is called often, with True while no worker has any of the points.
    """
    return cluster.spread(solve_batch, design, dict(enumerate(points)), waiting)


def solve_batch(token: str, batch: tuple[BaseDesign, Sequence[Point]]) -> None:
    """Solve some of a sweep's points. This is the task that a Celery worker runs."""
    design, points = batch
    with Watch(token) as watch:
        watch.begin()
        start = time.perf_counter()
        outcomes = [
            _outcome(design, point, lambda step: watch.report(step.fraction, step.stage))
            for point in points
        ]
        watch.finish({"outcomes": outcomes, "seconds": time.perf_counter() - start})


def to_columns(design: BaseDesign, points: Sequence[Point], outcomes: Sequence[Any]) -> Columns:
    """Return sweep.csv's columns: the varied keys, each metric that a point has, and ``error``."""
    rows = [outcome or {"error": "Not solved."} for outcome in outcomes]
    columns: dict[str, list[Any]] = {key: [point[key] for point in points] for key in points[0]}
    for key in problems.find(design.problem).result.METRICS:
        if any(key in row for row in rows):
            # An input and a metric can share a name: the level asked for, and the one reached.
            columns[f"{key}_result" if key in columns else key] = [row.get(key) for row in rows]
    return columns | {"error": [row.get("error") for row in rows]}


def _outcome(design: BaseDesign, point: Point, progress: Progress = silent) -> Outcome:
    try:
        with explained():
            result = solve_cached(design.replace(**point), progress).result
    except InputError as error:
        return {"error": str(error), "error_parts": to_json(error.message)}
    checks = result.checks()
    missed = [result.METRICS[key].label for key in checks if not checks[key].passed]
    return result.metrics | ({"missed": ", ".join(missed)} if missed else {})


def _is_slow(design: BaseDesign, point: Point) -> bool:
    try:
        with explained():
            return design.replace(**point).is_slow()
    except InputError:
        return False  # its outcome will say why
