"""Zips, opened within the limit on size whatever their index claims."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import PurePosixPath

from ..errors import InputError
from .upload import MAX_FILE_BYTES, check_size

MAX_MEMBERS = 5000
_PIECE = 1 << 20


def is_zip(data: bytes) -> bool:
    """Return whether the data starts as a zip does."""
    return data.startswith(b"PK\x03\x04")


class Members(Mapping[str, bytes]):
    """A zip's files by their paths, without folders and hidden files.

    Each is unpacked when it is asked for, and none is kept. So only one need fit in memory, and
    ``limit`` on their total size in bytes bounds the time alone. Any fault raises `InputError`.
    """

    def __init__(
        self,
        data: bytes,
        name: str,
        wanted: Callable[[str], bool] = lambda path: True,
        *,
        damaged: InputError | None = None,
        limit: int = MAX_FILE_BYTES,
    ) -> None:
        self._name = name
        self._damaged = damaged or InputError(f"{name} is damaged, or has a password.")
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        listed = self._archive.infolist()
        if len(listed) > MAX_MEMBERS:
            raise InputError(f"{name} holds over {MAX_MEMBERS} files.")
        members = [member for member in listed if _is_file(member) and wanted(member.filename)]
        check_size(sum(member.file_size for member in members), f"Unpacked, {name}", limit)
        self._members = {member.filename: member for member in members}

    def __getitem__(self, path: str) -> bytes:
        member = self._members[path]
        check_size(member.file_size, f"Unpacked, {path[-200:]}")
        with self._reading():
            return _unpacked(self._archive, member, self._name)

    def __contains__(self, path: object) -> bool:
        return path in self._members

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
            raise self._damaged from None


def unzip(
    data: bytes,
    name: str,
    wanted: Callable[[str], bool] = lambda path: True,
    *,
    damaged: InputError | None = None,
) -> dict[str, bytes]:
    """Return all of `Members` at once, or raise `InputError`."""
    return dict(Members(data, name, wanted, damaged=damaged))


def unpacked_size(data: bytes, ending: str = "") -> int:
    """Return the bytes that a zip states for its files with this ending, or any other
    file's size.
    """
    with suppress(zipfile.BadZipFile, RuntimeError, ValueError):
        if is_zip(data):
            members = zipfile.ZipFile(io.BytesIO(data)).infolist()
            return sum(each.file_size for each in members if each.filename.endswith(ending))
    return len(data)


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Pack several files into one zip, without compression, so that they make one upload."""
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
    """Unpack a member in pieces, since one whole read inflates it all before heeding its size."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # The other methods cannot be stopped part of the way.
        raise InputError(f"{name} is compressed by an unusual method. Make an ordinary zip of it.")
    content = bytearray()
    with archive.open(member) as stream:
        while len(content) <= MAX_FILE_BYTES and (piece := stream.read(_PIECE)):
            content += piece
    return bytes(content)
