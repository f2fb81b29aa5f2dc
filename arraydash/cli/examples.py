"""The command ``arraydash examples`` lists and copies the example designs."""

from pathlib import Path

import click

from ..errors import InputError, shown, suggest


@click.command()
@click.argument("name", required=False)
@click.option(
    "--out",
    default=".",
    type=click.Path(file_okay=False, path_type=Path),
    help="The example is copied to this folder; by default, the current one.",
)
def examples(name: str | None, out: Path) -> None:
    """List the examples, or copy one with its data."""
    from .. import problems

    owners = {stem: problem for problem in problems.every() for stem in problem.examples}
    if name is None:
        width = max(map(len, owners))
        for stem, problem in owners.items():
            click.echo(f"{stem:<{width}}  {problem.examples[stem]}")
        return
    name = name.removesuffix(".toml")
    if name not in owners:
        raise InputError(f"There is no example {shown(name)}. {suggest(name, owners)}")
    files = {out / file: data for file, data in _files(owners[name].example_path(name)).items()}
    for path, data in files.items():
        if path.exists() and path.read_bytes() != data:
            raise InputError(f"{path} exists and differs from the example. Choose another --out.")
    out.mkdir(parents=True, exist_ok=True)
    for path, data in files.items():
        path.write_bytes(data)
        click.echo(path)


def _files(design_file: Path) -> dict[str, bytes]:
    """Return the content of a design file and of the data files that it names, by file name."""
    from ..inputs.design_file import read_document
    from ..problems import from_document

    files = {design_file.name: design_file.read_bytes()}
    document = read_document(files[design_file.name], design_file.name)
    folder = design_file.parent
    from_document(document, lambda name: files.setdefault(name, (folder / name).read_bytes()))
    return files
