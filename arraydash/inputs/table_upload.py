"""The base of every upload that is one table."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

from .columns import Columns
from .foreign import ForeignFormatError
from .guesses import Option
from .tables import read_table
from .upload import Upload


class TableUpload(Upload):
    """An upload that is read from the columns of one table."""

    choosable: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        """Return the values of the upload's fields, and the options that the user can choose."""
        raise NotImplementedError

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        cls.check_choices(choices, name, *cls.choosable)
        try:
            columns = Columns(read_table(data, name))
        except ForeignFormatError as error:
            raise error.for_upload(cls.formats_taken()) from None
        fields, options = cls.from_columns(columns, choices)
        warnings = tuple(columns.column_map.warnings())
        offered = {each.key: each for each in (*options, *columns.guesses.options)}
        return cls(name=name[-255:], warnings=warnings, **fields), list(offered.values())
