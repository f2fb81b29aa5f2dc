"""The command ``arraydash inspect`` shows how an uploaded file is read."""

import json
from pathlib import Path

import click

from .options import changes
from .reading import columns_option, echo_reading, given_columns, listed_columns


@click.command()
@click.argument("problem")
@click.argument("key")
@click.argument("file", type=click.Path(path_type=Path))
@columns_option
@click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="CHOICE=VALUE",
    help="Make one of the choices that the file leaves open, such as beam=2.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def inspect(
    problem: str,
    key: str,
    file: Path,
    columns: tuple[str, ...],
    assignments: tuple[str, ...],
    as_json: bool,
) -> None:
    """Say how a file is read for a problem's key, such as shaped-beam excitations_file."""
    from .. import problems
    from ..errors import InputError, shown, suggest
    from ..inputs.settings import settings
    from ..inputs.upload import import_file, read_bytes

    fields = {k: f for k, f in settings(problems.find(problem).design).items() if f.kind == "file"}
    if key not in fields:
        raise InputError(f"{problem} has no file {shown(key)}. {suggest(key, fields)}")
    choices = changes(assignments, file) | given_columns(columns)
    report = import_file(fields[key].model, read_bytes(file), file.name, choices)
    facts, warnings = report.upload.facts(), report.upload.cautions()
    if as_json:
        summary = {
            "file": file.name,
            "facts": facts,
            "columns": listed_columns(report.column_map),
            "choices": {option.key: option.value for option in report.options},
            "warnings": warnings,
        }
        click.echo(json.dumps(summary, indent=2, allow_nan=False))
    else:
        echo_reading(facts, report.options, "--set {}", report.column_map, warnings)
