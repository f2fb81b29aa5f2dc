"""Design files: TOML with ``format`` and ``problem``, alone or inside an exported zip."""

import io
import tomllib
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from .. import problems
from ..errors import InputError, shown
from .design import BaseDesign, FileReader
from .tables import decode
from .upload import check_size, read_bytes

FORMAT = 1
DESIGN_NAME = "design.toml"


def load_design(path: str | Path, **changes: Any) -> BaseDesign:
    """Read a design file or an exported zip, with the files that it names beside it.

    Keywords replace the file's values.
    """
    path = Path(path)
    document = read_document(read_bytes(path), path.name) | changes
    return from_document(document, lambda name: read_bytes(path.parent / name))


def read_document(data: bytes, name: str) -> dict[str, Any]:
    """The keys and values of a design file or an exported zip, not yet checked."""
    if data.startswith(b"PK\x03\x04"):
        data = _unzip_design(data, name)
    try:
        return tomllib.loads(decode(data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not a TOML design file: {str(error)[:200]}.") from None


def from_document(document: Mapping[str, Any], read_file: FileReader | None = None) -> BaseDesign:
    """The design that a file or a link describes."""
    values = dict(document)
    version = values.pop("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        raise InputError(
            f"format = {shown(version)}: this arraydash reads format {FORMAT}. "
            "A later format needs a later arraydash."
        )
    if "problem" not in values:
        raise InputError(f"The key problem is missing. Choose from {', '.join(problems.KEYS)}.")
    return problems.find(values.pop("problem")).design.from_values(values, read_file)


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
