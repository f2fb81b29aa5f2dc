"""Zips, opened within the limit on size whatever their index claims."""

import io
import zipfile
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import PurePosixPath

from ..errors import InputError
from .upload import MAX_FILE_BYTES, check_size

MAX_MEMBERS = 5000
_PIECE = 1 << 20


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unzip(
    data: bytes,
    name: str,
    wanted: Callable[[str], bool] = lambda path: True,
    *,
    damaged: InputError | None = None,
) -> dict[str, bytes]:
    """The wanted files by their paths, without folders and hidden files, or raise `InputError`."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if len(archive.infolist()) > MAX_MEMBERS:
                raise InputError(f"{name} holds over {MAX_MEMBERS} files.")
            members = [m for m in archive.infolist() if _is_file(m) and wanted(m.filename)]
            check_size(sum(member.file_size for member in members), f"Unpacked, {name}")
            return {member.filename: _unpacked(archive, member, name) for member in members}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise damaged or InputError(f"{name} is damaged, or has a password.") from None


def unpacked_size(data: bytes, ending: str = "") -> int:
    """Of a zip's files with this ending, as it states it. Of any other file, its size."""
    with suppress(zipfile.BadZipFile, RuntimeError, ValueError):
        if is_zip(data):
            members = zipfile.ZipFile(io.BytesIO(data)).infolist()
            return sum(each.file_size for each in members if each.filename.endswith(ending))
    return len(data)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Several files as one upload, not compressed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, content in files.items():
            archive.writestr(zipfile.ZipInfo(path), content)
    return buffer.getvalue()


def _is_file(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    is_litter = path.name.startswith(("._", ".DS_")) or "__MACOSX" in path.parts
    return not member.filename.endswith("/") and not is_litter


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> bytes:
    """In pieces, since a whole read inflates everything before it heeds the stated size."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # The other methods cannot be stopped part of the way.
        raise InputError(f"{name} is compressed by an unusual method. Make an ordinary zip of it.")
    content = bytearray()
    with archive.open(member) as stream:
        while len(content) <= MAX_FILE_BYTES and (piece := stream.read(_PIECE)):
            content += piece
    return bytes(content)
