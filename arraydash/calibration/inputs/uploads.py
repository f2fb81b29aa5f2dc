"""The uploads that say what was commanded, and that hold the model's embedded patterns."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from arraydash.arrays import Floats
from arraydash.as_built import EmbeddedPatterns, EmbeddedSpheres
from arraydash.as_built.uploads.samples import Samples
from arraydash.errors import InputError
from arraydash.inputs import subsets
from arraydash.inputs.columns import Columns
from arraydash.inputs.grids import to_grid
from arraydash.inputs.header_parser import COMPLEX_HEADERS, LEVEL_HEADERS
from arraydash.inputs.long_table import LongTable
from arraydash.inputs.upload import Option

from . import readers


class Settings(LongTable):
    """What was commanded for each measurement, with a row for each setting and element.

    A row has a weight as ``amplitude_db`` and ``phase_deg``, or ``phase_code`` and perhaps
    ``attenuator_code``, or both. `from_table` takes those columns, ``setting`` and ``element``.

    Examples
    --------
    >>> from arraydash.calibration import Design, Settings, solve
    >>> plan = solve(Design(elements=8)).table("next_settings.csv")
    >>> Settings.from_table(plan).facts()
    ['4 settings of 8 elements, as weights']
    """

    has_frequencies: ClassVar[bool] = True
    choosable: ClassVar[tuple[str, ...]] = ("frequency",)
    meanings: ClassVar[tuple[str, ...]] = (
        *("setting", "element", *readers.CODES, *LEVEL_HEADERS, *COMPLEX_HEADERS),
        *("frequency (GHz)", "frequency (MHz)"),
    )
    defaults: ClassVar[Mapping[str, float]] = {
        "setting": 1,
        **dict.fromkeys(("element", "amplitude_db", "phase_deg", *readers.CODES), np.nan),
    }
    required: ClassVar[tuple[str, ...]] = ("setting", "element")

    @model_validator(mode="after")
    def _lists_every_element(self) -> Self:
        readers.count_of(self["element"])
        if not any(map(self.has, ("amplitude_db", "phase_deg", "phase_code"))):
            raise InputError("it needs weights, or a column phase_code.")
        self.grid("element")
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        frequency_ghz, options = subsets.one_frequency(columns, choices)
        table: dict[str, Any] = readers.read_codes(columns)
        if (setting := columns.find("beam")) is not None:
            table["setting"] = columns.whole_numbers(setting, "setting")
        if (elements := readers.read_elements(columns)) is None:
            raise columns.table.lacks("element")
        polar = readers.read_polar(columns, "field", blanks=True)
        table |= {
            k: v for k, v in zip(("amplitude_db", "phase_deg"), polar, strict=True) if v is not None
        }
        for column in columns.all("position", "x", "y", "z", "row", "column"):  # as in build.csv
            columns.take(column, "position")
        columns.pass_over_counts()
        data = cls.packed(table | {"element": elements}, columns.name)
        return {"data": data, "frequency_ghz": frequency_ghz}, options

    @property
    def numbers(self) -> Floats:
        """Return the numbers of the settings, in rising order."""
        return np.unique(self["setting"])

    @property
    def elements(self) -> int:
        return int(self["element"].max())

    def grid(self, header: str) -> Floats:
        """Return one column by setting and element, shape (settings, elements)."""
        keys = {"setting {:.9g}": self["setting"], "element {:g}": self["element"]}
        return to_grid("the table", keys, self[header])[1]

    def facts(self) -> list[str]:
        forms = {"weights": self.has("phase_deg") or self.has("amplitude_db")}
        if self.has("amplitude_db") and not (self.has("phase_deg") or self.has("phase_code")):
            forms = {"amplitudes alone, with every phase 0°": True}
        forms["codes"] = self.has("phase_code")
        count, given = self.numbers.size, " and ".join(form for form in forms if forms[form])
        return [
            f"{count} setting{'s' if count > 1 else ''} of {self.elements} elements, as {given}"
        ]


class EmbeddedModel(EmbeddedSpheres):
    """A panel's embedded spheres or a line's embedded cuts, whichever the files hold."""

    switches: ClassVar[tuple[str, ...]] = EmbeddedPatterns.switches

    @model_validator(mode="before")
    @classmethod
    def _takes_either(cls, value: Any) -> Any:
        return dict(value) if isinstance(value, EmbeddedPatterns) else value

    @classmethod
    def _read_samples(
        cls, files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]
    ) -> Samples:
        if not any(choices.get(key) for key in ("reverse", "plane", "row", "polarisation")):
            with suppress(InputError):  # the reader of cuts then names any fault of the files
                return super()._read_samples(files, name, choices)
        return EmbeddedPatterns._read_samples(files, name, choices)
