"""The unpacked size of a compressed map, found without keeping it. osmium reports any damage."""

import bz2
import gzip
import os
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from itertools import accumulate
from pathlib import Path
from typing import IO

from byway.support.limits import check_bytes

_CHUNK = 2**20
# From the format's fileformat.proto.
_LONGEST_HEADER = 2**16
_DATA_SIZE = 3  # a field of BlobHeader
_RAW_SIZE = 2  # a field of Blob
_VARINT, _DELIMITED = 0, 2


def check_unpacked_size(path: Path, kind: str) -> None:
    """Refuse a map that is too large once unpacked. `kind` is osmium's name for its format."""
    sizes = _block_sizes(path) if kind == "pbf" else _chunk_sizes(path, kind)
    with suppress(OSError, EOFError, zlib.error):
        for total in accumulate(sizes):
            check_bytes(total, unpacked=True)


def _chunk_sizes(path: Path, kind: str) -> Iterator[int]:
    if kind != "osm":
        with gzip.GzipFile(path) if kind == "osm.gz" else bz2.BZ2File(path) as file:
            while chunk := file.read(_CHUNK):
                yield len(chunk)


def _block_sizes(path: Path) -> Iterator[int]:
    """Yield the size that each PBF block states; osmium unpacks no more than that."""
    with path.open("rb") as file:
        while 0 < (length := int.from_bytes(file.read(4))) <= _LONGEST_HEADER:
            packed = _varint_field(file.read(length), _DATA_SIZE)
            if packed > path.stat().st_size:
                return
            yield max(packed, _varint_field(file.read(packed), _RAW_SIZE))


def _varint_field(message: bytes, field: int) -> int:
    """Return an integer field of a Protocol Buffers message, or 0 if it has none."""
    stream, found = BytesIO(message), 0
    while stream.tell() < len(message):
        number, wire_type = divmod(_varint(stream), 8)
        value = _varint(stream)
        if wire_type == _DELIMITED:
            stream.seek(min(value, len(message)), os.SEEK_CUR)
        elif (number, wire_type) == (field, _VARINT):
            found = value
    return found


def _varint(stream: IO[bytes]) -> int:
    value = 0
    for shift in range(0, 64, 7):
        byte = int.from_bytes(stream.read(1))
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return value
