"""Design files: TOML with ``format`` and ``problem``, alone or inside an exported zip."""

import io
import tomllib
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from ..errors import InputError, shown
from .design import BaseDesign, FileReader
from .tables import decode
from .upload import check_size

FORMAT = 1
DESIGN_NAME = "design.toml"


def read_document(data: bytes, name: str) -> dict[str, Any]:
    """The keys and values of a design file or an exported zip, not yet checked."""
    if data.startswith(b"PK\x03\x04"):
        data = _unzip_design(data, name)
    try:
        return tomllib.loads(decode(data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a TOML design file: {str(error)[:200]}.") from None


def check_format(document: Mapping[str, Any]) -> None:
    version = document.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise InputError(
            f"format = {shown(version)}: this arraydash reads format {FORMAT}. "
            "A later format needs a later arraydash."
        )


def from_document(
    document: Mapping[str, Any], kind: type[BaseDesign], read_file: FileReader | None = None
) -> BaseDesign:
    """The design that a file or a link describes, given the class that its ``problem`` names."""
    values = {key: value for key, value in document.items() if key not in ("format", "problem")}
    return kind.from_values(values, read_file)


def to_document(design: BaseDesign) -> dict[str, Any]:
    """Every value, defaults too, so that a later change of default leaves it the same design."""
    values = design.model_dump(mode="json", exclude_none=True)
    return {"format": FORMAT, "problem": design.problem, **values}


def to_toml(design: BaseDesign) -> str:
    """One file that holds the design and its data."""
    return tomli_w.dumps(to_document(design))


def _unzip_design(data: bytes, name: str) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # Unpacking and packing again puts the files in a folder.
            members = [m for m in archive.infolist() if Path(m.filename).name == DESIGN_NAME]
            if members:
                check_size(members[0].file_size, DESIGN_NAME)
                return archive.read(members[0])
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(f"{name} is damaged. Export it again.") from None
    raise InputError(f"{name} holds no {DESIGN_NAME}. Open a zip that arraydash exported.")
