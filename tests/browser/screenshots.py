"""Takes screenshots of a page for review: ``python -m tests.browser.screenshots --help``."""

import tempfile
from pathlib import Path

import click

from ..servers import serving
from .driver import Workbench, chromium


@click.command()
@click.argument("problem")
@click.argument("examples", nargs=-1)
@click.option("--out", required=True, type=click.Path(path_type=Path))
@click.option("--size", default="1366x768", show_default=True)
@click.option("--theme", default="light", type=click.Choice(["light", "dark"]))
@click.option("--tabs", is_flag=True, help="Also each tab, on its own.")
def main(problem, examples, out, size, theme, tabs):
    """The whole page of PROBLEM: as it opens, or with each of the EXAMPLES."""
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder)) as server,
        chromium() as browser,
    ):
        app = Workbench(browser, server.url, size=[*map(int, size.split("x"))], theme=theme)
        app.visit(problem)
        for example in examples or [None]:
            if example:
                app.example(example)
            stem = f"{example or problem}-{size}-{theme}"
            _save(app, app.page, out / f"{stem}.png", full_page=True)
            for title in app.page.get_by_role("tab").all_inner_texts() if tabs else []:
                app.tab(title)
                _save(app, app.page.locator("#tab-content"), out / f"{stem}-{title.split()[0]}.png")
        click.echo("\n".join(app.complaints + app.serious_faults()))
        click.echo((Path(folder) / "log.txt").read_text())


def _save(app, subject, path, **options):
    app.page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
    app.page.wait_for_timeout(800)
    subject.screenshot(path=path, **options)
    click.echo(path)


if __name__ == "__main__":
    main()
