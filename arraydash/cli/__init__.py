"""The ``arraydash`` command. Each subcommand imports what it needs, so that help comes at once."""

import io
import os
import sys
from typing import Any

import click

from ..errors import InputError
from ..version import __version__
from .examples import examples
from .inspect import inspect
from .pattern import pattern
from .run import run
from .serve import serve, worker
from .sweep import sweep


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """This group turns bad input, and files that cannot be written, into one line and
    exit code 2.
    """

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(str(error)) from None
        except OSError as error:
            if error.filename is None:
                raise
            raise _BadInput(f"{error.filename}: {error.strerror}.") from None


@click.group(cls=_Commands, commands=[serve, run, examples, pattern, inspect, sweep, worker])
@click.version_option(__version__, prog_name="arraydash")
def main() -> None:
    """An antenna-design workbench."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a pipe on Windows has no θ or minus sign
            stream.reconfigure(errors="backslashreplace")
    # Our matrices are small, and the cores go to jobs: more threads only make it slower.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
