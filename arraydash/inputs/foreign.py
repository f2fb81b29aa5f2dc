"""The formats that no upload reads, recognised so that a refusal can name them."""

import re

from ..errors import InputError

_ON_A_MAP = "in longitude and latitude"
_BY_FIRST_BYTES = {
    b"MATLAB 7": ("a MATLAB 7.3 file", "Save it with -v7, or use writematrix."),
    b"\x89HDF": ("an HDF5 file", "Export its columns as CSV."),
    b"\x93NUMPY": ("a NumPy .npy file", "Write it with numpy.savetxt."),
    b"PAR1": ("a Parquet file", "Export its columns as CSV."),
    b"%PDF": ("a PDF", "Copy its table and paste that, or digitise its plot."),
    b"\x89PNG": ("a picture", "Digitise the plot and save the points as CSV."),
    b"\xff\xd8\xff": ("a picture", "Digitise the plot and save the points as CSV."),
    b"\x1f\x8b": ("compressed with gzip", "Unpack it first."),
    b"\0\0\x27\x0a": ("a shapefile, in map coordinates", ""),
}
_NUMBER = r"[-+]?[\d.]+(?:[eE][-+]?\d+)?"
_BY_FIRST_WORDS = {
    r"CITIFILE": ("a CITIfile", "Export Touchstone or CSV."),
    r"ISO-10303": ("a STEP model", "Export its points as CSV."),
    r"solid\b.*\n\s*facet normal": ("an STL mesh", "Export its points as CSV."),
    r"0\s+SECTION\s": ("a DXF drawing", "Export its points as CSV."),
    r"\$begin '": ("an Ansys project", "Export a report, or an .ffd file."),
    r"(?s)(?=<).*<kml\b": (f"KML, {_ON_A_MAP}", ""),
    r"(?is)(?=<).*<html\b": ("a web page", "Copy its table and paste that."),
    r"(?s)<\?xml|<[\w!].*(?:</|/>)": ("XML", ""),
    r'(?s)\{.*"(?:Feature(?:Collection)?|(?:Multi)?Polygon)"': (f"GeoJSON, {_ON_A_MAP}", ""),
    r"(?s)\{.*BASTA": ("an NGMN BASTA pattern in JSON", ""),
    r'\{\s*"|\[\s*[\[{]': ("JSON", ""),
    r"(?i)\[(?:FormatInfo|GeoMain)\]": (f"an ITU GXT file, {_ON_A_MAP}", ""),
    r"(?:MULTI)?POLYGON\s*\(\(": (f"well-known text (WKT), usually {_ON_A_MAP}", ""),
    # A title, the limits of x and y, and the number of points along each.
    rf".*[A-Za-z].*\n *(?:{_NUMBER}[ ,]+){{3}}{_NUMBER} *\r?\n *\d+[ ,]+\d+ *\r?\n": (
        "a TICRA surface (.sfc)",
        "",
    ),
}
_HEAD = 4000


class ForeignFormatError(InputError):
    """A file is of a known format, which this upload does not read."""

    def __init__(self, name: str, kind: str, advice: str = "") -> None:
        self.found = f"{name} is {kind}, which is not read here. {advice}".strip()
        super().__init__(f"{self.found} This upload takes a table, as text or a workbook.")

    def for_upload(self, takes: str) -> InputError:
        """Return the same refusal, saying what the upload that met the file takes."""
        return InputError(f"{self.found} This upload takes {takes}.")


def refuse_foreign_bytes(data: bytes, name: str) -> None:
    """Raise `ForeignFormatError` if the file starts as a known binary format does."""
    for mark, (kind, advice) in _BY_FIRST_BYTES.items():
        if data.startswith(mark):
            raise ForeignFormatError(name, kind, advice)


def refuse_foreign_text(text: str, name: str) -> None:
    """Raise `ForeignFormatError` if the text starts as a known format that is no table."""
    head = text[:_HEAD].lstrip()
    for pattern, (kind, advice) in _BY_FIRST_WORDS.items():
        if re.match(pattern, head):
            raise ForeignFormatError(name, kind, advice)
