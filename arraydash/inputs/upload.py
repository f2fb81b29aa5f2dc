"""Data read from a user's file. A design holds the data itself, never a path."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from ..errors import InputError, shown
from ..plots import Figure

MAX_FILE_BYTES = 50_000_000
Choice = bool | float | str


def check_size(size: int, name: str) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is {size / 1e6:.1f} MB, and the limit is {MAX_FILE_BYTES / 1e6:.0f} MB. "
            "Export less of it: fewer frequencies, cuts or rows."
        )


def read_bytes(path: Path) -> bytes:
    """A file on this machine, for the library and the command line. Never for the server."""
    try:
        if not path.is_file():
            raise InputError(f"There is no file {shown(str(path), 200)}. Check the path.")
        check_size(path.stat().st_size, path.name)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from None


@dataclass(frozen=True)
class Option:
    """One choice in reading a file: a keyword of ``read``, and a control on the import panel."""

    key: str
    label: str
    kind: Literal["choice", "number", "switch"]
    value: Choice | None
    """What was used; None while the user has yet to say."""
    choices: Mapping[str, str] = field(default_factory=dict)
    """The label of each value on offer."""


class AmbiguousFileError(InputError):
    """The file can be read in more than one way, and only the user knows which.

    ``asked`` is the question alone, for the page, where the message's way to answer is no use.
    """

    def __init__(self, message: str, options: Sequence[Option] = (), asked: str = "") -> None:
        super().__init__(message)
        self.asked = asked or message
        self.options = tuple(options)


class Upload(BaseModel):
    """The base of every ``_file`` field. Subclasses add their data as tuples of numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    name: str = Field("data", max_length=255)

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        """Read a file's content, or raise `InputError`."""
        raise NotImplementedError

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        """Read with the user's choices, and list all that can be chosen.

        A file that leaves something to choose overrides this in place of `read`.
        """
        if choices:
            raise InputError(f"{name} has nothing to choose: remove {', '.join(choices)}.")
        return cls.read(data, name), ()

    @classmethod
    def load(cls, path: str | Path, **choices: Choice) -> Self:
        """Read a file on this machine."""
        return cls.offer(read_bytes(Path(path)), Path(path).name, choices)[0]

    def facts(self) -> list[str]:
        """What was read, and every guess made, in a few short lines."""
        return []

    def doubts(self) -> list[str]:
        """The guesses that could change a design. Choosing settles most of them."""
        return []

    def preview(self) -> Figure | None:
        """A small plot of what was read."""
        return None

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"
