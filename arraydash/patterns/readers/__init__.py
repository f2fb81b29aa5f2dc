"""Each format has a module, whose ``read`` returns None for a file of another format."""

import re
from dataclasses import replace

from ...inputs import parsed
from ...inputs.column_map import ColumnMap, current_import
from ...inputs.foreign import ForeignFormatError
from ...inputs.sheets import read_sheets
from ...inputs.touchstone import is_touchstone
from ..choices import TAKES, Choices
from ..series import NoPatternError, PatternFile, gather
from . import (
    cst_ffs,
    feko_ffe,
    grasp_cut,
    grasp_grid,
    hfss_ffd,
    msi,
    nec,
    nsma,
    planning,
    radio_mobile,
    remcom_uan,
    tabular,
)

FORMATS = {
    "plain-csv": "Table",
    "xlsx": "Workbook",
    "hfss-csv-wide": "HFSS report",
    "hfss-csv-long": "HFSS report",
    "hfss-ffd": "HFSS .ffd",
    "cst-txt": "CST text",
    "cst-plot": "CST plot",
    "cst-ffs": "CST .ffs",
    "feko-ffe": "FEKO .ffe",
    "feko-graph": "FEKO graph",
    "nec-out": "NEC output",
    "grasp-cut": "GRASP .cut",
    "grasp-grd": "GRASP .grd",
    "remcom-uan": "Remcom .uan",
    "edx-pat": "EDX",
    "atoll": "Atoll",
    "splat": "SPLAT!",
    "msi": "MSI/Planet",
    "nsma-adf": "NSMA .adf",
    "radiomobile-ant": "Radio Mobile",
    "chamber-txt": "Chamber export",
    "chamber-matrix": "Matrix",
    "script-csv": "Bare matrix",
}
_DIGIT = re.compile(r"\d")
# Formats that announce themselves come before those known only by their shape.
_READERS = (
    *(feko_ffe.read, cst_ffs.read, remcom_uan.read, nsma.read, msi.read, nec.read),
    *(planning.read_atoll, planning.read_edx, hfss_ffd.read, grasp_grid.read, grasp_cut.read),
    *(planning.read_splat, radio_mobile.read),
)


def read_file(data: bytes, name: str, choices: Choices) -> PatternFile:
    """Return every series in a file, whose format is recognised by its content."""
    session = current_import()

    def parse() -> tuple[PatternFile, ColumnMap | None]:
        return _parse(data, name, choices), session.column_map

    layout = choices.angles, choices.angle_column, choices.axes, choices.first_row, session.wanted
    try:
        found, session.column_map = parsed.once(parse, data, "series", name, layout, choices.column)
    except ForeignFormatError as error:
        raise error.for_upload(TAKES) from None
    parsed.report(0.9, f"Resampling {name}")
    return found


def _parse(data: bytes, name: str, choices: Choices) -> PatternFile:
    if is_touchstone(data, name):
        raise NoPatternError(
            f"{name} is a Touchstone file, which holds S-parameters. This upload takes {TAKES}."
        )
    sheets = [sheet for sheet in read_sheets(data, name) if any(map(_DIGIT.search, sheet.texts))]
    parsed.report(0.6, f"Finding the patterns in {name}")
    known = (read(sheet) for sheet in sheets[:1] for read in _READERS if not choices.angles)
    found: PatternFile = next(filter(None, known), None) or tabular.read(sheets, name, choices)
    return replace(found, series=gather(found.series, name))
