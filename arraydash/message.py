"""A message for the user, which carries the keys and the quantities that it names as data.

In a design file, on the command line and in Python, a message reads in the file's own keys and
units. The page shows the same message with its labels, in the units that the user has chosen.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from string import Formatter
from typing import Any, Self

# Every key ends in its unit.
_UNITS = {"wl": " λ", "mm": " mm", "deg": "°", "db": " dB", "ghz": " GHz", "mhz": " MHz"}
_MOST_LISTED = 8


@dataclass(frozen=True)
class Key:
    """The name of a design's key or of a metric. A column of a table also names its ``table``."""

    name: str
    table: str = ""

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Quantity:
    """A value of the design's key ``key``, in that key's own unit.

    With ``stop`` it is the range from ``value`` to ``stop``. ``text`` replaces its plain form.
    """

    key: str
    value: Any
    stop: float | None = None
    text: str = ""
    table: str = ""

    def __str__(self) -> str:
        if self.text:
            return self.text
        stop = "" if self.stop is None else f" to {_in_a_file(self.stop)}"
        return _in_a_file(self.value) + stop + _UNITS.get(self.key.rpartition("_")[2], "")


Part = str | Key | Quantity


class Message(str):
    """Plain text that also has ``parts``: its words, its `Key`s and its `Quantity`s, in order.

    Parameters
    ----------
    template
        A format string that is written in the source, and never holds a user's text.
        ``{name}`` is the argument of that name, or else the key or metric of that name.
        ``{name.attribute}`` is an attribute of an argument.
        ``{name=}`` is a key with its value in ``source``, and ``{name=choice}`` is a key with one
        of its choices.
    source
        The design, row or mapping from which ``{name=}`` takes its value.
    **arguments
        Numbers, text, quantities and other messages.

    Examples
    --------
    >>> limit = Quantity("period_wl", 0.5)
    >>> Message("{period_wl=} is too long. Keep it under {limit}.", {"period_wl": 0.7}, limit=limit)
    'period_wl = 0.7 is too long. Keep it under 0.5 λ.'
    """

    parts: tuple[Part, ...]

    def __new__(cls, template: str, source: Any = None, /, **arguments: Any) -> Self:
        """Use ``+`` or `joined` to put messages together, since an f-string keeps only the text."""
        return cls.of(*_filled(template, source, arguments))

    @classmethod
    def of(cls, *pieces: Part) -> Self:
        """Return the message that these words, keys, quantities and messages make in a row."""
        parts = tuple(part for piece in pieces for part in parts_of(piece))
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = parts
        return message

    def __add__(self, other: str) -> "Message":
        return Message.of(self, other)

    def __radd__(self, other: str) -> "Message":
        return Message.of(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Message.of, self.parts


def parts_of(piece: Part) -> tuple[Part, ...]:
    """Return the parts of a message. Any other text is one part, which is never reworded."""
    return piece.parts if isinstance(piece, Message) else (piece,)


def joined(pieces: Iterable[Part], separator: str = " ", last: str | None = None) -> Message:
    """Join the pieces that are not empty. If ``last`` is given, it stands before the last one."""
    kept = [piece for piece in pieces if piece]
    gaps = ["", *[separator] * (len(kept) - 2), separator if last is None else last]
    return Message.of(*(each for pair in zip(gaps, kept, strict=False) for each in pair if each))


def listed(numbers: Iterable[float]) -> str:
    """Return numbers for a sentence, such as "3, 7 and 12". Of a long list it gives the start."""
    words = [f"{number:.9g}".replace("-", "−") for number in numbers]
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED - 1 :] = [f"{len(words) - _MOST_LISTED + 1} more"]
    return str(joined(words, ", ", " and "))


def numbered(noun: str, numbers: Collection[float]) -> str:
    """Return a noun with its numbers, such as "harmonic 3" or "elements 1, 2 and 4"."""
    return f"{noun}{'s' if len(numbers) > 1 else ''} {listed(numbers)}"


def stated(key: str, value: Any, table: str = "") -> Message:
    """Return a key with its value, as a design file states it: ``spacing_wl = 0.45``."""
    quantity = Quantity(key, value, text=_in_a_file(value), table=table)
    return Message.of(Key(key, table), " = ", quantity)


def to_json(text: str) -> str:
    """Return a message with its parts as JSON, so that it can cross from a job to the page."""
    parts = [part if isinstance(part, str) else vars(part) for part in parts_of(text)]
    return json.dumps(parts, default=float)


def from_json(text: str) -> Message:
    """Return the message that `to_json` wrote."""
    return Message.of(
        *(
            part if isinstance(part, str) else Key(**part) if "name" in part else Quantity(**part)
            for part in json.loads(text)
        )
    )


def _filled(template: str, source: Any, arguments: Mapping[str, Any]) -> Iterator[Part]:
    for words, field, spec, _ in Formatter().parse(template):
        if words:
            yield words
        if field is None:
            continue
        name, equals, choice = field.partition("=")
        if choice:
            yield stated(name, choice)
        elif equals:
            yield stated(
                name, source[name] if isinstance(source, Mapping) else getattr(source, name)
            )
        elif name.partition(".")[0] not in arguments:
            yield Key(name)
        else:
            value, _ = Formatter().get_field(name, (), arguments)
            yield (
                value if isinstance(value, Message | Key | Quantity) else format(value, spec or "")
            )


def _in_a_file(value: Any) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_in_a_file, value))}]"
    return f"{value:g}"
