"""The command ``arraydash sweep`` solves a design over a range of values."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..errors import InputError, shown
from .options import changes, design_argument, out_option, progress_bar, set_option


@click.command()
@design_argument
@click.option(
    "--vary",
    "ranges",
    multiple=True,
    required=True,
    metavar="KEY=START:STOP:COUNT",
    help="Vary this key of the design. Give the option twice for a map of two keys.",
)
@out_option
@set_option
def sweep(
    design_file: Path, ranges: tuple[str, ...], out: Path, assignments: tuple[str, ...]
) -> None:
    """Solve a design over a range of one or two keys, and write sweep.csv."""
    from ..problems import load_design
    from ..results.csv_file import to_csv
    from ..workbench.sweep import axis, grid, to_columns

    design = load_design(design_file, **changes(assignments, design_file))
    points = grid([axis(design, *_split(text)) for text in ranges])
    out.mkdir(parents=True, exist_ok=True)
    outcomes: dict[int, Any] = {}
    was_waiting = False

    def waiting(is_waiting: bool) -> None:
        nonlocal was_waiting
        if is_waiting and not was_waiting and outcomes:
            click.echo(
                f"Waiting for a worker, after {len(outcomes)} of {len(points)} points. "
                "Ctrl+C writes those that are solved.",
                err=True,
            )
        was_waiting = is_waiting

    solved = _solver(waiting)(design, points)
    try:
        with progress_bar() as show, closing(solved):
            for index, outcome in solved:
                outcomes[index] = outcome
                show(len(outcomes) / len(points), f"{len(outcomes)} of {len(points)} points")
    finally:  # a sweep that ends early still writes what it has solved
        if outcomes:
            columns = to_columns(design, points, list(map(outcomes.get, range(len(points)))))
            (out / "sweep.csv").write_bytes(to_csv(columns))
            failed = sum(reason is not None for reason in columns["error"])
            verb = "failed" if len(outcomes) == len(points) else "failed or were not solved"
            note = f", of which {failed} {verb}: see the column error" if failed else ""
            click.echo(f"Wrote {out / 'sweep.csv'}: {len(points)} points{note}.")


def _solver(waiting: Callable[[bool], None]) -> Callable[..., Any]:
    """Return the function that solves the points: on Celery's workers, or else on this machine."""
    from ..jobs import cluster
    from ..jobs.slots import cores
    from ..results.store import redis_url
    from ..workbench.sweep import solve_all, solve_on_workers

    if redis_url():
        if cluster.has_workers():
            return partial(solve_on_workers, waiting=waiting)
        click.echo("No worker answers at ARRAYDASH_REDIS_URL, so the sweep runs here.", err=True)
    return partial(solve_all, cores=cores())


def _split(text: str) -> tuple[str, str, str, str]:
    key, _, numbers = text.partition("=")
    if numbers.count(":") != 2:
        raise InputError(f"--vary {shown(text)} must have the form KEY=START:STOP:COUNT.")
    start, stop, count = numbers.split(":")
    return key.strip(), start, stop, count
