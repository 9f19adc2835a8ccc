"""Reading text in the common encodings, and writing result files atomically."""

import codecs
import logging
import os
import stat
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO

from byway.support.code_pages import CODE_PAGES, is_code_page, likeliest_code_page
from byway.support.errors import InputError
from byway.support.limits import check_bytes

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, size: int = -1) -> bytes:
    """Return the file's first `size` bytes, or all. A file over the size limit is refused."""
    try:
        status = path.stat()
        if stat.S_ISCHR(status.st_mode) or stat.S_ISBLK(status.st_mode):
            raise InputError("is a device, not a file")
        check_bytes(status.st_size)
        with path.open("rb") as file:
            return file.read(size) if size >= 0 or status.st_size else _read_stream(file)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _read_stream(file: IO[bytes]) -> bytes:
    """Read a pipe, whose size is unknown, up to the size limit."""
    data = bytearray()
    while chunk := file.read(2**20):
        data += chunk
        check_bytes(len(data))
    return bytes(data)


def read_text(path: Path, *, lossy: bool = False, code_page: bool = False) -> str:
    """Return the file's text, with plain line feeds.

    `lossy` suits formats whose meaning is all ASCII: a comment in some code page is let through.
    `code_page` suits what spreadsheets save: text that is not UTF-8 is in a Windows code page.
    """
    data = read_bytes(path)
    encoding = _encoding_of(data)
    is_guessed = code_page and encoding == "utf-8" and is_code_page(data)
    if is_guessed:
        encoding = likeliest_code_page(data)
    try:
        text = data.decode(encoding, "replace" if lossy else "strict")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        name = CODE_PAGES.get(encoding, encoding.upper())
        raise InputError(f"line {line}: not {name} text; save it as UTF-8") from None
    if "\0" in text:
        raise InputError("not a text file")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if is_guessed:
        _warn_of_code_page(path, text, encoding)
    return text


def _warn_of_code_page(path: Path, text: str, encoding: str) -> None:
    """Show the user a decoded sample, since a file does not say which code page it is in."""
    first = next(index for index, letter in enumerate(text) if not letter.isascii())
    start = max(text.rfind("\n", 0, first) + 1, first - 15)
    logging.getLogger("byway").warning(
        "%s: not UTF-8, so it was read as %s; if %r on line %d looks wrong, save the file as UTF-8",
        path,
        CODE_PAGES[encoding],
        text[start : first + 15].partition("\n")[0],
        text.count("\n", 0, first) + 1,
    )


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS:
        if data.startswith(mark):
            return encoding
    # Every format read here begins in ASCII, so a zero byte gives away UTF-16 with no mark.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8")


def check_writable(folder: Path, names: Iterable[str], inputs: Collection[Path]) -> None:
    """Refuse a folder that cannot take these files, or where one would replace an input."""
    nearest = next(entry for entry in (folder, *folder.parents) if os.path.lexists(entry))
    if not nearest.is_dir():
        raise InputError(f"{folder}: cannot hold results, because {nearest} is not a folder")
    for target in (folder / name for name in names):
        if target.is_dir():
            raise InputError(f"{target}: is a folder; choose another place for the results")
        if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
            raise InputError(f"{target}: is an input of this run; choose another folder")


def write_files(folder: Path, texts: Mapping[str, str], inputs: Collection[Path]) -> None:
    """Write each text under its name. Nothing is replaced until all are safely on disk."""
    drafts = {name: folder / f".{name}.{os.getpid()}.part" for name in texts}
    try:
        check_writable(folder, texts, inputs)
        folder.mkdir(parents=True, exist_ok=True)
        for name, draft in drafts.items():
            # A file's name that is not UTF-8 reaches a page as characters that cannot be encoded.
            with draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
                file.write(texts[name])
                file.flush()
                os.fsync(file.fileno())
        _put_in_place(drafts)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _put_in_place(drafts: Mapping[str, Path]) -> None:
    """Rename the drafts, finishing even after Ctrl-C so that two results are never mixed."""
    try:
        for name, draft in drafts.items():
            draft.replace(draft.with_name(name))
    except KeyboardInterrupt:
        _put_in_place({name: draft for name, draft in drafts.items() if draft.exists()})
        raise
