"""The command ``arraydash run`` solves one design and writes its files."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from .options import as_arguments, changes, design_argument, out_option, progress_bar, set_option

if TYPE_CHECKING:
    from ..results.solution import Result


@click.command()
@design_argument
@out_option
@set_option
@click.option("--no-cache", is_flag=True, help="Solve afresh, and store nothing in the cache.")
@click.option(
    "--remedy",
    is_flag=True,
    help="If the design misses its specification, search for a change that meets it.",
)
def run(
    design_file: Path, out: Path, assignments: tuple[str, ...], no_cache: bool, remedy: bool = False
) -> None:
    """Solve a design, print its metrics and write its files."""
    from ..problems import load_design
    from ..results.bundle import write_folder
    from ..results.cache import solve_afresh, solve_cached
    from ..results.report import metric_rows

    design = load_design(design_file, **changes(assignments, design_file))
    out.mkdir(parents=True, exist_ok=True)  # a bad folder should not cost a long solve
    solve = solve_afresh if no_cache else solve_cached
    with progress_bar() as show:
        solved = solve(design, lambda step: show(step.fraction, step.stage))
    written = write_folder(solved.result, out, solved.solve_seconds, solved.cached)

    rows = metric_rows(solved.result)
    width = max(len(key) for _, key, _, _ in rows)
    for _, key, value, verdict in rows:
        click.echo(f"{key:<{width}}  {value:<14}{verdict}".rstrip())
    for warning in solved.result.warnings:
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"\nWrote to {out}: {', '.join(path.name for path in written)}")
    if remedy and solved.result.missed():
        _echo_remedy(solved.result)


def _echo_remedy(result: "Result") -> None:
    from ..results.remedies import advise

    with progress_bar() as show:
        found = advise(result, lambda step: show(step.fraction, "Looking for a remedy")).remedy
    if found is None:
        click.echo("No remedy was found that meets the specification.")
        return
    click.echo(f"Remedy: {found.label}\nTo apply it, add: {as_arguments(found.changes)}")
