"""The command ``arraydash pattern`` describes a pattern file and takes a cut from it."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from .reading import columns_option, echo_reading, given_columns, listed_columns


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--frequency", help="Take the cut at this frequency, such as 2.4GHz.")
@click.option("--variation", help="Choose one of the file's design variations, sheets or blocks.")
@click.option("--column", help="Choose the quantity or the polarisation, by its name.")
@click.option("--plane", help="Choose the plane: phi=90, theta=90, horizontal or vertical.")
@click.option("--angle-column", help="Give the name or number of the column that holds the angles.")
@click.option("--axes", help="Give the angles of a bare matrix, rows first: theta=0:180,phi=0:360.")
@click.option(
    "--first-row",
    type=click.Choice(["frequencies", "levels"]),
    help="Say what the first row of numbers holds, if the table leaves that open.",
)
@click.option(
    "--theta-from",
    type=click.Choice(["zenith", "horizon"]),
    help="Say where a table's θ counts from, if it stays within ±90°.",
)
@click.option(
    "--angles", help="Give the first and last angle of a file that has only levels, such as 0:360."
)
@columns_option
@click.option(
    "--scale",
    type=click.Choice(["db", "power", "field"], case_sensitive=False),
    help="Say whether the levels are in dB, linear power or linear field.",
)
@click.option("--radians/--degrees", default=None, help="Give the unit of the angles.")
@click.option(
    "--boresight",
    "--boresight-deg",
    "boresight_deg",
    type=float,
    help="This angle of the file, in degrees, becomes broadside.",
)
@click.option("--mirror/--no-mirror", default=None, help="Reverse the sense of the angle.")
@click.option(
    "--symmetric/--no-symmetric",
    default=None,
    help="Complete a one-sided cut with its mirror image.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the cut to this CSV file, with the columns theta_deg and gain_db.",
)
def pattern(
    file: Path, as_json: bool, out: Path | None, columns: tuple[str, ...], **choices: Any
) -> None:
    """Say what a pattern file holds, and take a cut from it."""
    from ..errors import InputError
    from ..inputs.column_map import importing
    from ..inputs.upload import read_bytes
    from ..patterns import Pattern
    from ..patterns.reading import Reading
    from ..results.csv_file import to_csv

    given = {key: value for key, value in choices.items() if value is not None}
    given |= given_columns(columns)
    with importing(given, file.name) as opened:
        reading = Reading(read_bytes(file), file.name, given)
    cut = Pattern._from_reading(reading)
    if out:
        if out.exists() and out.samefile(file):
            raise InputError(f"--out would overwrite {file.name}. Give another name.")
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_bytes(to_csv({"theta_deg": cut.theta_deg, "gain_db": cut.gain_db}))
    if as_json:
        summary = {
            "file": file.name,
            "format": cut.format,
            "unit": cut.unit,
            "peak_gain_db": reading.peak_gain_db(),
            "cuts": [asdict(offer) for offer in reading.offers()],
            "choices": cut.choices.model_dump(exclude_none=True),
            "cut": {
                "points": len(cut.theta_deg),
                "start_deg": cut.theta_deg[0],
                "stop_deg": cut.theta_deg[-1],
                "peak_gain_db": max(cut.gain_db),
            },
            "columns": listed_columns(opened.column_map),
            "notes": cut.notes,
            "warnings": cut.coverage_warnings(),
        }
        click.echo(json.dumps(summary, indent=2, allow_nan=False))
        return
    lines = [*cut.facts(), f"Highest level in the file: {reading.peak_gain_db():.2f}"]
    echo_reading(lines, reading.options, "--{}", opened.column_map, cut.coverage_warnings())
