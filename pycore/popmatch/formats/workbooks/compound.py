"""The streams of a compound file, the container of xls files and of workbooks with a password.

The layout is Microsoft's [MS-CFB]: a header, then sectors that a table chains into streams.

>>> _joined(1, [0xFFFFFFFE, 0], b"cdab", 2)
b'abcd'
"""

import struct
from collections.abc import Sequence
from typing import Final

SIGNATURE: Final = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_LAST_SECTOR: Final = 0xFFFFFFFA
"""Numbers above it end a chain or mark a free sector."""
_STREAM, _ROOT = 2, 5
_ENTRY, _SMALL_SECTOR, _SMALL_STREAM = 128, 64, 4096
_NAME_END, _KIND, _EXTENT = 64, 66, 116
"""Places in an entry of the directory."""


class CompoundFile:
    """Streams by their names, in any case.

    Raises `ValueError`, `IndexError` or `struct.error` if the file is damaged.
    """

    def __init__(self, data: bytes) -> None:
        (shift,) = struct.unpack_from("<H", data, 30)
        directory_sectors, table_sectors, directory = struct.unpack_from("<3I", data, 40)
        small_table, small_table_sectors, more, more_sectors = struct.unpack_from("<4I", data, 60)
        most_sectors = max(directory_sectors, table_sectors, small_table_sectors, more_sectors)
        if shift not in (9, 12) or most_sectors << shift > len(data):
            raise ValueError("the header announces more than the file holds")
        self._data = data
        self._size = size = 1 << shift
        self._sectors = data[size:]
        places = list(struct.unpack_from("<109I", data, 76))
        for _ in range(more_sectors):
            *listed, more = _numbers(self._sectors[more * size : (more + 1) * size])
            places += listed
        if more <= _LAST_SECTOR:
            raise ValueError("the list of the table's sectors does not end")
        places = [place for place in places if place <= _LAST_SECTOR]
        if len(places) * size > len(data):
            raise ValueError("the table is larger than the file")
        self._table = _numbers(b"".join(self._sectors[n * size : (n + 1) * size] for n in places))
        self._small_table = _numbers(self._chain(small_table))
        entries = self._chain(directory)
        self._entries: dict[str, bytes] = {}
        for start in range(0, len(entries), _ENTRY):
            entry = entries[start : start + _ENTRY]
            name = entry[:_NAME_END].decode("utf-16-le", "replace").partition("\0")[0]
            if entry[_KIND] in (_STREAM, _ROOT):
                self._entries.setdefault(name.lower(), entry)
        if max(_extent(entry)[1] for entry in self._entries.values()) > len(data):
            raise ValueError("a stream is larger than the file")
        first, length = _extent(entries[:_ENTRY])
        self._small_sectors = self._chain(first) if length else b""

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._entries

    def spelling(self, name: str) -> bytes:
        """The whole file, with the name of this stream in the case given."""
        entry, spelt = self._entries[name.lower()], name.encode("utf-16-le")
        return self._data.replace(entry, spelt + entry[len(spelt) :])

    def read(self, name: str) -> bytes:
        first, length = _extent(self._entries[name.lower()])
        if length < _SMALL_STREAM:
            content = _joined(first, self._small_table, self._small_sectors, _SMALL_SECTOR)
        else:
            content = self._chain(first)
        if len(content) < length:
            raise ValueError("a stream is cut short")
        return content[:length]

    def _chain(self, first: int) -> bytes:
        return _joined(first, self._table, self._sectors, self._size)


def _extent(entry: bytes) -> tuple[int, int]:
    """A stream's first sector, and its length."""
    first, length = struct.unpack_from("<II", entry, _EXTENT)
    return first, length


def _numbers(data: bytes) -> Sequence[int]:
    return struct.unpack(f"<{len(data) // 4}I", data)


def _joined(sector: int, table: Sequence[int], sectors: bytes, size: int) -> bytes:
    pieces: list[bytes] = []
    while sector <= _LAST_SECTOR:
        if len(pieces) * size > len(sectors):
            raise ValueError("a chain of sectors runs in a circle")
        pieces.append(sectors[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)
