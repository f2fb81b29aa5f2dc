"""The base of every problem's design, and of the rows of its tables."""

import hashlib
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any, ClassVar, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from ..arrays import LIGHT_MM_GHZ
from ..errors import InputError, shown, suggest
from ..message import Key, Message, Part, Quantity, joined
from .archive import zipped
from .rows import read_rows
from .settings import Setting, settings, with_parameters
from .typed import Typed, typed_as_text
from .upload import Upload, import_file, read_bytes

FileReader = Callable[[str], bytes]
"""A function that returns the content of a file that a design names."""


class _OutOfLimits(ValueError):
    """A number outside its field's limits. Its one argument is the range that is allowed."""


class _TypedText(dict[str, Any]):
    """The values that were given as text with a unit. They do not make two designs differ."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _TypedText)

    def __ne__(self, other: object) -> bool:
        return not self == other


class _Fields(BaseModel):
    """The base of every model whose fields are declared with `setting`."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if cls.model_fields:
            cls.__doc__ = with_parameters(cls.__doc__ or "", settings(cls).values())

    @classmethod
    def unit_size(cls, unit: str, number: Callable[[str], float]) -> float:
        """Return the size in mm, GHz or µs of a unit such as λ. ``number`` gives any key's value.

        A problem with a unit of its own, such as its switching period, extends this.
        """
        if unit not in ("λ", "f₀") or "frequency_ghz" not in cls.model_fields:
            raise InputError(f"nothing here says how large {unit} is")
        frequency_ghz = number("frequency_ghz")
        return LIGHT_MM_GHZ / frequency_ghz if unit == "λ" else frequency_ghz

    @model_validator(mode="before")
    @classmethod
    def _read_quantities(cls, values: Any, info: ValidationInfo) -> Any:
        if not isinstance(values, Mapping):
            return values
        wary = bool(info.context and info.context.get("typed"))
        numbers = Typed(settings(cls), values, cls.unit_size, wary).numbers()
        return _with_frequency(numbers, settings(cls))

    @field_validator("*", mode="before")
    @classmethod
    def _tidy(cls, value: Any, info: ValidationInfo) -> Any:
        field = settings(cls)[str(info.field_name)]
        if field.kind == "file":
            return _load(field.model, value, info.context)
        if field.kind == "list" and isinstance(value, int | float):
            value = [value]
        entries = value if field.kind == "list" and isinstance(value, list | tuple) else [value]
        if field.kind != "switch" and any(isinstance(entry, bool) for entry in entries):
            raise ValueError("true or false does not fit here")
        return value

    @field_validator("*")
    @classmethod
    def _within_limits(cls, value: Any, info: ValidationInfo) -> Any:
        field = settings(cls)[str(info.field_name)]
        if field.limits and value is not None:
            low, high = field.limits
            if not all(low <= v <= high for v in (value if field.kind == "list" else [value])):
                text = f"{low:.10g} to {high:.10g} {field.unit}".strip()
                raise _OutOfLimits(Quantity(field.key, low, high, text))
        return value


class Row(_Fields):
    """One row of a design's table, such as a beam or a pulse."""

    @classmethod
    def read(cls, data: bytes, name: str, design: Mapping[str, Any]) -> dict[str, Any]:
        """Read an uploaded table into rows, as ``{"rows": [...]}`` and any other keys it sets.

        Columns are found by key, label or meaning, or by position in a file with no header, and
        may be in any unit. Override this to take other forms; ``design`` holds the page's values.
        """
        return {"rows": read_rows(cls, data, name, design)}


class BaseDesign(_Fields):
    """A problem's inputs: frozen, checked, and complete with the data of its files."""

    problem: ClassVar[str]
    _typed: _TypedText = PrivateAttr(default_factory=_TypedText)

    @classmethod
    def from_values(
        cls, values: Mapping[str, Any], read_file: FileReader | None = None, *, typed: bool = False
    ) -> Self:
        """Check values from outside, or raise `InputError`.

        No path is opened except through ``read_file``, so this is safe on a server. Values
        that were ``typed`` into boxes may not leave open whether 9,4 is one number or two.
        """
        with input_errors(cls):
            return cls.model_validate(values, context={"read_file": read_file, "typed": typed})

    @model_validator(mode="wrap")
    @classmethod
    def _remember_units(cls, values: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        design = handler(values)
        if isinstance(values, Mapping):
            design._typed = _TypedText(typed_as_text(settings(cls), values))
        return design

    @model_validator(mode="after")
    def _tune_files(self) -> Self:
        if frequency_ghz := getattr(self, "frequency_ghz", None):
            files = {key: value for key, value in self if isinstance(value, Upload)}
            vars(self).update({key: file.tuned(frequency_ghz) for key, file in files.items()})
        return self

    def values(self) -> dict[str, Any]:
        """Return every field as plain JSON data, by key."""
        return self.model_dump(mode="json")

    def replace(self, **changes: Any) -> Self:
        """Return a checked copy with some fields changed.

        A value that was given with a unit keeps it, so a spacing of "16 mm" is still 16 mm at
        another frequency. A changed file may be given by its path.
        """
        values = dict(self) | self._typed | changes
        return self.from_values(values, lambda path: read_bytes(Path(path)))

    def fingerprint(self) -> str:
        """Return a hash of the design, which is equal for equal designs in any process."""
        return hashlib.sha256(f"{self.problem}{self.model_dump_json()}".encode()).hexdigest()

    def search_fingerprint(self) -> str | None:
        """Return a hash that ignores the view settings, or None if the design has none."""
        view = {key for key, field in settings(type(self)).items() if field.view}
        text = view and f"search {self.problem}{self.model_dump_json(exclude=view)}"
        return hashlib.sha256(text.encode()).hexdigest() if text else None

    def upload_warnings(self, start_deg: float = -90, stop_deg: float = 90) -> list[str]:
        """Return the warnings of every file in use, for a design that needs these angles."""
        values, found = dict(self), []
        for key, field in settings(type(self)).items():
            if field.kind == "file" and (file := values[key]) and field.applies(values):
                found += file.cautions(values.get("frequency_ghz"), (start_deg, stop_deg))
                found += [f"{file.name}: " + conflict for conflict in file.conflicts(self)]
        return list(dict.fromkeys(found))

    def is_slow(self) -> bool:
        """Return whether solving may take over 0.3 s, and so belongs in a background job."""
        return False

    def expected_seconds(self) -> float:
        """Return a rough estimate of the solve's time on one core, or infinity if it is unknown.

        The page starts the job of a slow design by itself if this is under 3 s.
        """
        return math.inf if self.is_slow() else 0.0

    def preview(self) -> Self | None:
        """Return a quick design with the same metrics, to show until a slow one's job has run."""
        return None


@contextmanager
def input_errors(model: type[BaseModel], prefix: str = "") -> Iterator[None]:
    """Turn pydantic's report on ``model`` into one message that names key, value and remedy."""
    try:
        yield
    except ValidationError as error:
        # A misspelt key explains the other complaints, so it goes first.
        first = min(error.errors(), key=lambda details: details["type"] != "extra_forbidden")
        explained = _explain(model, first)
        raise InputError(prefix + explained.message, explained.key, explained.remedy) from None


def _with_frequency(values: dict[str, Any], fields: Mapping[str, Setting]) -> dict[str, Any]:
    """Tell each file that is yet to be read which of its frequencies the design wants."""
    if "frequency_ghz" not in fields:
        return values
    near = {"near_ghz": values.get("frequency_ghz", fields["frequency_ghz"].default)}
    for key, value in values.items():
        if key in fields and fields[key].kind == "file" and fields[key].model.has_frequencies:
            named = {"path": value} if isinstance(value, str | PurePath | list) else value
            if isinstance(named, Mapping) and "path" in named:
                values[key] = {**named, **near}
    return values


def _load(kind: type[Upload], value: Any, context: Any) -> Any:
    """Read the file that a path, several paths, or a table with a path and choices names."""
    choices: dict[str, Any] = {}
    if isinstance(value, Mapping) and "path" in value:
        choices = dict(value)
        value = choices.pop("path")
    paths = value if kind.several and isinstance(value, list | tuple) else [value]
    if not paths or not all(isinstance(path, str | PurePath) for path in paths):
        return value
    if len(paths) == 1:
        data, name = _content(paths[0], context), PurePath(paths[0]).name
    else:
        files = {PurePath(path).as_posix(): _content(path, context) for path in paths}
        data, name = zipped(files), f"{len(files)} files"
    with input_errors(kind, f"{name}: "):
        return import_file(kind, data, name, choices).upload


def _content(path: str | PurePath, context: Any) -> bytes:
    if context is None:  # called from Python, where a path is the caller's own
        return read_bytes(Path(path))
    if not context["read_file"]:
        raise InputError(f"the file {shown(str(path))} must be uploaded with the design.")
    return context["read_file"](str(path))


def _explain(model: type[BaseModel], details: ErrorDetails) -> InputError:
    path = details["loc"]
    key = str(path[0]) if path else None
    field: Setting | None = settings(model).get(key or "") if issubclass(model, _Fields) else None
    table = field.key if field and field.kind == "table" else ""
    where = joined(_place(path, field), ", ")
    cause = details.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(joined([where, cause.message], ": "), key or cause.key, cause.remedy)
    if details["type"] == "extra_forbidden":
        known = (field.model if field else model).model_fields
        return InputError(where + f" is not a known key. {suggest(str(path[-1]), known)}", key)
    if details["type"] == "missing" or details["input"] is None:
        return InputError(where + " needs a value.", key)
    if details["type"] == "too_long":
        return InputError(where + f" has over {details['ctx']['max_length']} entries.", key)
    reason = str(cause or details["msg"]).replace("Input should", "must")
    if isinstance(cause, _OutOfLimits):
        reason = Message.of("must be from ", replace(cause.args[0], table=table))
    if details["type"] == "tuple_type":
        reason = "must be a list"
    if details["type"] == "model_type":
        reason = "must be a file's path" if field and field.kind == "file" else "must be a table"
    if not where:
        return InputError(reason, key)
    value: Part = shown(details["input"])
    if isinstance(cause, _OutOfLimits):
        value = Quantity(str(path[-1]), details["input"], text=str(value), table=table)
    return InputError(Message.of(where, " = ", value, ": ", reason, "."), key)


def _place(path: tuple[int | str, ...], field: Setting | None) -> Iterator[Part]:
    """Yield the steps to a value in a design: its key, then its row and column, or its entry."""
    is_table = field is not None and field.kind == "table"
    for depth, step in enumerate(path):
        if isinstance(step, int):
            yield f"{'row' if is_table else 'entry'} {step + 1}"
        elif field and (depth == 0 or is_table):
            yield Key(step[:80], field.key if depth else "")
        else:
            yield step[:80]
