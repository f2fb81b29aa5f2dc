"""Which of the user's ports feeds each element."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Ports:
    """Each element's port, as the user's files know it. With neither field, port n is element n."""

    numbers: tuple[int, ...] = ()
    """Each port's number in those files, usually counted from 1."""
    names: tuple[str, ...] = ()
    """Each port's name in those files, such as that of an HFSS source."""

    def __bool__(self) -> bool:
        """Return whether there is more to say than that port n is element n."""
        count = len(self.numbers or self.names)
        is_in_order = self.numbers in ((), tuple(range(1, count + 1)))
        return not is_in_order or self.sources(count) != Ports().sources(count)

    def sources(self, elements: int) -> tuple[str, ...]:
        """Return each element's source in HFSS: its port's name, or else such as Port1:1."""
        numbers = self.numbers or range(1, elements + 1)
        first = 1 if 0 in numbers else 0
        return self.names or tuple(f"Port{number + first}:1" for number in numbers)

    def columns(
        self, header: str = "port", elements: Iterable[int] | None = None
    ) -> dict[str, Any]:
        """Return the ports as a column of a table, or no column if port n is element n.

        ``elements`` is the index of each row's element, unless there is one row for each.
        """
        if not self:
            return {}
        labels = self.names or self.numbers
        return {header: list(labels) if elements is None else [labels[n] for n in elements]}

    def matrix_order(self, ports: int) -> list[int]:
        """Return each element's index in a matrix of so many ports, by their numbers alone.

        A larger matrix is that of the whole array, of which these ports are a part.
        """
        if (
            len(self.numbers) < ports
            and self.numbers
            and set(self.numbers) <= {*range(1, ports + 1)}
        ):
            return [number - 1 for number in self.numbers]
        ranks = {number: rank for rank, number in enumerate(sorted(self.numbers))}
        return [ranks[number] for number in self.numbers] or list(range(ports))

    def places_in(self, names: tuple[str, ...]) -> list[int] | None:
        """Return the index of each of these ports among ``names``, or None if one is missing.

        Case does not matter, nor does the ":1" by which HFSS marks a port's first mode.
        """
        places = {_plain(name): index for index, name in enumerate(names)}
        found = [places.get(_plain(name), -1) for name in self.names]
        is_unique = len(places) == len(names) and len(set(found)) == len(found)
        return found if found and is_unique and min(found) >= 0 else None


def _plain(name: str) -> str:
    return name.strip().casefold().removesuffix(":1")
