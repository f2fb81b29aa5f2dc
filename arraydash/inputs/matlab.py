"""A MATLAB .mat file as tab-separated text, by scipy's reader."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import InputError
from .text import MAX_LINES
from .upload import MAX_FILE_BYTES, check_size

_HEAD = 128
_MATRIX, _COMPRESSED = 14, 15
_PLAIN = frozenset({1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18})
_STRUCT, _NUMERIC = 2, range(6, 16)
_MAX_NUMBERS = 4_000_000


def is_matlab(data: bytes) -> bool:
    """Return whether the data starts as a .mat file of version 5 to 7 does."""
    return data.startswith(b"MATLAB 5")


def read_matlab(data: bytes, name: str) -> str:
    """Return a .mat file as a table, in which vectors of one length are the named columns.

    A matrix goes with the vectors that fit its two sides, or else stands alone.
    """
    from scipy.io import loadmat

    try:
        variables = loadmat(io.BytesIO(_sound_part(data, name)), simplify_cells=True)
    except (InputError, MemoryError):
        raise
    except Exception:  # scipy lets through whatever a damaged part happens to raise
        raise InputError(f"{name} is damaged. Save it again, or as CSV with writematrix.") from None
    arrays = dict(_arrays(variables))
    if sum(each.size for each in arrays.values()) > _MAX_NUMBERS:
        raise InputError(f"{name} holds over {_MAX_NUMBERS:,} numbers. Save fewer variables.")
    captions = [f"# {key}={each}" for key, each in arrays.items() if not each.ndim]
    headers, columns = _table({key: each for key, each in arrays.items() if each.ndim}, name)
    if len(columns[0]) > MAX_LINES:
        raise InputError(f"{name} has over {MAX_LINES:,} rows. Save less of it.")
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return "\n".join([*captions, "\t".join(headers), *("\t".join(map(str, row)) for row in rows)])


def _arrays(variables: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in variables.items():
        if isinstance(value, dict):
            yield from _arrays(value)
        elif not key.startswith("__"):
            each = np.asarray(value)
            if each.dtype.kind in "iufc" and each.size:
                yield " ".join(key.split()), each


def _table(arrays: dict[str, Any], name: str) -> tuple[list[str], list[Any]]:
    if not arrays:
        raise InputError(f"{name} holds no arrays of numbers. Save vectors, or a struct of them.")
    shape = max(arrays.values(), key=lambda each: each.size).shape
    alike = {key: each.ravel() for key, each in arrays.items() if each.shape == shape}
    others = {key: each for key, each in arrays.items() if key not in alike}
    if len(shape) > 1:
        sides = [[key for key, each in others.items() if each.shape == (size,)] for size in shape]
        if all(len(side) == 1 for side in sides) and len(set(shape)) == len(shape):
            keys = [side[0] for side in sides]
            grids = np.meshgrid(*(others.pop(key) for key in keys), indexing="ij")
            alike = {key: grid.ravel() for key, grid in zip(keys, grids, strict=True)} | alike
        elif len(arrays) == 1 and len(shape) == 2:
            return [], list(next(iter(arrays.values())).T)
    if others:
        listed = ", ".join(f"{k[:30]} ({'×'.join(map(str, v.shape))})" for k, v in arrays.items())
        raise InputError(
            f"{name} holds {listed[:300]}, which make no one table. Save only the vectors of one "
            "length, or a matrix with a vector for each side, and no two sides alike."
        )
    return list(alike), list(alike.values())


def _sound_part(data: bytes, name: str) -> bytes:
    """Return the file with its numbers and structs alone, unpacked within the size limit.

    scipy's reader trusts the sizes that a file claims, so it is given only this checked copy.
    """
    order = "<" if data[_HEAD - 2 : _HEAD] == b"IM" else ">"
    kept, size = [data[:_HEAD]], 0
    for kind, body in _elements(data[_HEAD:], order):
        if kind == _COMPRESSED:
            whole = zlib.decompressobj().decompress(body, MAX_FILE_BYTES + 1 - size)
            check_size(size := size + len(whole), f"Unpacked, {name}")
            kind, body = next(_elements(whole, order))
        if kind == _MATRIX:
            kept.append(_checked(body, order, 0))
    return b"".join(kept)


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    at = 0
    for _ in range(10_000):
        if at + 8 > len(data):
            return
        kind, size = struct.unpack_from(f"{order}II", data, at)
        start, is_small = at + 8, kind >> 16
        if is_small:
            kind, size, start = kind & 0xFFFF, kind >> 16, at + 4
        if start + size > len(data) or (is_small and size > 4):
            raise ValueError("cut short")
        yield kind, data[start : start + size]
        at += 8 if is_small else 8 + size + (0 if kind == _COMPRESSED else -size % 8)
    raise ValueError("too many parts")


def _checked(body: bytes, order: str, depth: int) -> bytes:
    """Return a matrix written anew, or an empty one if it holds neither numbers nor one struct."""

    def packed(kind: int, content: bytes) -> bytes:
        return struct.pack(f"{order}II", kind, len(content)) + content + bytes(-len(content) % 8)

    parts = list(_elements(body, order))
    kinds, nothing = [kind for kind, _ in parts], packed(_MATRIX, b"") if depth else b""
    if kinds[:2] != [6, 5] or len(parts[0][1]) != 8 or not 8 <= len(parts[1][1]) <= 32:
        return nothing
    flags = struct.unpack_from(f"{order}I", parts[0][1])[0]
    sides = np.frombuffer(parts[1][1], f"{order}u4").tolist()
    expected = 5 if flags & 0x800 else 4  # a complex matrix has an imaginary part too
    if flags & 0xFF in _NUMERIC and len(parts) == expected and {*kinds} <= _PLAIN:
        return packed(_MATRIX, b"".join(packed(*part) for part in parts))
    is_struct = flags & 0xFF == _STRUCT and math.prod(sides) == 1 and kinds[2:5] == [1, 5, 1]
    if not is_struct or depth > 4 or len(parts[3][1]) != 4:
        return nothing
    if len(parts[4][1]) != struct.unpack(f"{order}i", parts[3][1])[0] * len(parts[5:]):
        return nothing
    members = [_checked(content, order, depth + 1) for _, content in parts[5:]]
    return packed(_MATRIX, b"".join([*(packed(*part) for part in parts[:5]), *members]))
