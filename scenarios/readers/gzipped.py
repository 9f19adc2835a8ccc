"""Files that may be compressed with gzip."""

import gzip
import zlib
from io import BytesIO
from pathlib import Path

from byway.support.errors import InputError
from byway.support.files import read_bytes
from byway.support.limits import check_bytes

_MAGIC = b"\x1f\x8b"
_CHUNK = 2**20


def read_unpacked(path: Path) -> bytes:
    """Return a file's bytes, unpacked if need be: browsers unpack a file but keep its name."""
    data = read_bytes(path)
    if not data.startswith(_MAGIC):
        return data
    try:
        # Measured first, so that a file over the limit is never held in memory.
        with gzip.GzipFile(fileobj=BytesIO(data)) as file:
            while file.read(_CHUNK):
                check_bytes(file.tell(), unpacked=True)
            file.rewind()
            return file.read()
    except (OSError, EOFError, zlib.error):
        raise InputError("is damaged or cut short, and cannot be unpacked") from None
