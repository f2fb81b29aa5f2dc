"""Data read from a user's file. A design holds the data itself, never a path."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from ..errors import InputError, shown
from ..message import Message
from ..plots import Figure
from .column_map import ColumnMap, importing
from .foreign import ForeignFormatError
from .guesses import AmbiguousFileError as AmbiguousFileError
from .guesses import Option as Option

MAX_FILE_BYTES = 50_000_000
MAX_SET_BYTES = 500_000_000
"""The limit on a set of files, one for each port, which is read a file at a time."""
Sentence = Annotated[str, Field(max_length=2500)]
_DISTANT = 0.05
"""The share by which a file's frequency may differ from a design's without a warning."""


def check_size(size: int, name: str, limit: int = MAX_FILE_BYTES) -> None:
    """Raise `InputError` if a file's size in bytes is over the limit."""
    if size > limit:
        raise InputError(
            f"{name} is {size / 1e6:.1f} MB, and the limit is {limit / 1e6:.0f} MB. "
            "Export less of it: fewer frequencies, cuts or rows."
        )


def read_bytes(path: Path, limit: int = MAX_SET_BYTES) -> bytes:
    """Read a file on this machine, for the library and the command line, never for the server."""
    try:
        if not path.is_file():
            raise InputError(f"There is no file {shown(str(path), 200)}. Check the path.")
        check_size(path.stat().st_size, path.name, limit)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror}.") from None


def nearest(frequencies_ghz: Sequence[float], wanted_ghz: float | None) -> int:
    """Return the index of the nearest frequency by ratio; 0 if there are none, or none is
    wanted.
    """
    if not wanted_ghz or wanted_ghz < 0:
        return 0
    distances = [
        abs(math.log(max(each, 1e-300)) - math.log(wanted_ghz)) for each in frequencies_ghz
    ]
    return distances.index(min(distances)) if distances else 0


class Upload(BaseModel):
    """The base of every ``_file`` field. Subclasses add their data as tuples of numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    several: ClassVar[bool] = False
    """Whether it takes several files at once, which reach `offer` as one zip."""

    max_bytes: ClassVar[int] = MAX_FILE_BYTES
    """The size of the largest file, or set of files, that it reads."""

    meanings: ClassVar[tuple[str, ...]] = ()
    """Headers that it understands, which the import panel offers for any column."""
    takes: ClassVar[str] = ""
    """What it reads, in words that follow "This upload takes". By default its `meanings` tell."""
    has_frequencies: ClassVar[bool] = False
    """Whether `offer` takes the design's frequency, as the choice ``near_ghz``."""

    name: str = Field("data", max_length=255)
    warnings: tuple[Sentence, ...] = Field(default=(), max_length=30)
    """The guesses in reading it that could change a design."""

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        """Read a file's content, or raise `InputError`. A subclass overrides this or `offer`."""
        return import_file(cls, data, name, {}).upload

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        """Read with the user's choices, and list all that can be chosen.

        A file that leaves something to choose overrides this in place of `read`.
        """
        cls.check_choices(choices, name)
        return cls.read(data, name), ()

    @classmethod
    def formats_taken(cls) -> str:
        """Return what this upload reads, in words for the refusal of another format."""
        headers = f" with columns such as {', '.join(cls.meanings[:8])}" if cls.meanings else ""
        return cls.takes or f"a table{headers}"

    @staticmethod
    def check_choices(choices: Mapping[str, Any], name: str, *known: str) -> None:
        """Raise `InputError` for any choice that is not one of the ``known`` keys."""
        if strange := [key for key in choices if key not in (*known, "near_ghz")]:
            rest = f"Choose from {', '.join([*known, 'columns'])}"
            raise InputError(f"{name} has no choice called {shown(strange[0])}. {rest}.")

    @classmethod
    def load(cls, path: str | Path, **choices: Any) -> Self:
        """Read a file on this machine. ``columns`` gives any of them another header."""
        return import_file(
            cls, read_bytes(Path(path), cls.max_bytes), Path(path).name, choices
        ).upload

    def facts(self) -> list[str]:
        """Return a few short lines that say what was read, and every guess that was made."""
        return []

    def doubts(self) -> list[str]:
        """Return a warning for each guess that could change a design.

        Making the choice on the import panel removes most of them.
        """
        return list(self.warnings)

    def conflicts(self, design: Any) -> list[str]:
        """Return a warning for each value in which the file disagrees with this design."""
        return []

    def tuned(self, frequency_ghz: float) -> Self:
        """Return the data at the file's nearest frequency, unless the user chose a frequency."""
        return self

    def held_ghz(self, frequency_ghz: float | None) -> float | None:
        """Return the file's frequency that is used for a design at this one, if it states any."""
        return None

    def cautions(
        self, frequency_ghz: float | None = None, span_deg: tuple[float, float] = (-90, 90)
    ) -> list[str]:
        """Return every warning about this file, for a design at this frequency and these angles.

        They are its `doubts`, each with the file's name, and a warning if its frequency is far from
        the design's.
        """
        found = [
            f"{self.name}: " + text for text in dict.fromkeys([*self.doubts(), *self.warnings])
        ]
        held = self.held_ghz(frequency_ghz)
        if held and frequency_ghz and abs(held / frequency_ghz - 1) > _DISTANT:
            is_slip = abs(1000 * held / frequency_ghz - 1) < 0.5
            found.append(
                Message(
                    "{file} is for {held:.6g} GHz, far from the design's {wanted:.6g} GHz.{slip} "
                    "Load data for that frequency, or change {frequency_ghz}.",
                    file=self.name,
                    held=held,
                    wanted=frequency_ghz,
                    slip=" Does a number such as 2,400 in it mean thousands?" if is_slip else "",
                )
            )
        return found

    def preview(self) -> Figure | None:
        """Return a small plot of what was read, or None."""
        return None

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}>"


_Kind = TypeVar("_Kind", bound=Upload)


@dataclass(frozen=True)
class ImportReport(Generic[_Kind]):
    """A file's data, with all that can be chosen in reading it."""

    upload: _Kind
    options: Sequence[Option]
    column_map: ColumnMap | None
    """What became of each column, or None if the file is not a table."""


def import_file(
    kind: type[_Kind], data: bytes, name: str, choices: Mapping[str, Any]
) -> ImportReport[_Kind]:
    """Read any upload with the user's choices, and report how each column was understood."""
    check_size(len(data), name, kind.max_bytes)
    choices = dict(choices)
    near_ghz = choices.pop("near_ghz", None)
    if kind.has_frequencies and type(near_ghz) in (int, float) and 0 < near_ghz < 1e15:
        choices["near_ghz"] = near_ghz
    with importing(choices, name) as opened:
        try:
            upload, options = kind.offer(data, name, choices)
        except ValidationError as error:
            raise InputError(f"{name}: {_reason(error)}") from None
        except ForeignFormatError as error:
            raise error.for_upload(kind.formats_taken()) from None
    if column_map := opened.column_map:
        warnings = tuple(dict.fromkeys([*upload.warnings, *column_map.warnings()]))[:30]
        upload = upload.model_copy(update={"warnings": warnings})
        options = list(
            {each.key: each for each in (*options, *column_map.guesses.options)}.values()
        )
    return ImportReport(upload, options, column_map)


def _reason(error: ValidationError) -> str:
    first = error.errors()[0]
    context, key = first.get("ctx", {}), first["loc"][0] if first["loc"] else "it"
    if "error" in context:
        return str(context["error"])
    if first["type"] == "too_long":
        return f"{key} has over {context['max_length']} entries."
    return f"{key} = {shown(first['input'])}: {first['msg'].replace('Input should', 'must')}."
