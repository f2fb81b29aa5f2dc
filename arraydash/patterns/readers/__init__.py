"""One module a format. Each ``read`` gives None for a file that is not of its kind."""

from dataclasses import replace

import numpy as np

from ...inputs.sheets import read_sheets
from ..choices import Choices
from ..series import PatternFile, gather
from . import cst_ffs, feko_ffe, grasp_cut, hfss_ffd, msi, nec, nsma, radio_mobile, tabular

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
    "msi": "MSI/Planet",
    "nsma-adf": "NSMA .adf",
    "radiomobile-ant": "Radio Mobile",
    "chamber-txt": "Chamber export",
    "chamber-matrix": "Matrix",
    "script-csv": "Bare matrix",
}
# Formats that announce themselves come before those known only by their shape.
_READERS = (feko_ffe, cst_ffs, nsma, msi, nec, hfss_ffd, grasp_cut, radio_mobile)


def read_file(data: bytes, name: str, choices: Choices) -> PatternFile:
    """Every series in a file, whose format is recognised by its content."""
    sheets = [sheet for sheet in read_sheets(data, name) if not np.isnan(sheet.values).all()]
    known = (reader.read(sheet) for sheet in sheets[:1] for reader in _READERS)
    found: PatternFile = next(filter(None, known), None) or tabular.read(sheets, name, choices)
    return replace(found, series=gather(found.series, name))
