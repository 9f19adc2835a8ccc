"""Naming the files that are given as tables, but are in a format that is not read as one."""

import re
from pathlib import Path

from byway.support.errors import InputError
from byway.support.files import read_bytes

_HEAD = 4096  # bytes
_XML = rb"(?is)(\xef\xbb\xbf)?\s*<"
_SPREADSHEET, _POINTS = "save it as .xlsx or CSV", "save its points as GeoJSON or CSV"
# How a file begins, what it is then, and what to do. The first that fits counts.
_FORMATS = (
    (rb"\xd0\xcf\x11\xe0", "an old (.xls) or password-protected workbook", _SPREADSHEET),
    (rb"\x1f\x8b|BZh9|\xfd7zX|\x28\xb5\x2f\xfd", "compressed", "unpack it first"),
    (rb"(?s)PK.{28}mimetype.*?opendocument", "an OpenDocument file", _SPREADSHEET),
    (rb"(?s)SQLite format 3\0.{52}GP", "a GeoPackage", _POINTS),
    (rb"SQLite format 3\0", "an SQLite database", "save its table as CSV"),
    (rb"\0\0\x27\x0a", "a shapefile", _POINTS),
    (rb"fgb\x03fgb", "a FlatGeobuf file", _POINTS),
    (rb"ARROW1\0", "a Feather file", "save it as Parquet or CSV"),
    (rb"%PDF-", "a PDF document", "export the table as .xlsx or CSV"),
    (_XML + rb"(.*<)?kml[\s>]", "a KML file", _POINTS),
    (_XML + rb"(.*<)?gpx[\s>]", "a GPX file", _POINTS),
    (_XML + rb"(.*<)?(html|table)[\s>]", "a web page or an XML spreadsheet", _SPREADSHEET),
    (_XML + rb"\?xml", "an XML document", "save its rows as .xlsx, CSV or JSON"),
)
# These have no mark of their own near the start.
_ENDINGS = {
    ".xlsb": ("a binary workbook", _SPREADSHEET),
    ".numbers": ("a Numbers spreadsheet", _SPREADSHEET),
    ".docx": ("a Word document", "copy its table into a spreadsheet"),
    ".kmz": ("zipped KML", _POINTS),
    ".zip": ("a zip archive", "unpack it first"),
    ".dbf": ("a dBase table", _SPREADSHEET),
}


def refuse_other_formats(path: Path) -> None:
    head = read_bytes(path, _HEAD)
    for start, what, advice in _FORMATS:
        if re.match(start, head):
            raise InputError(f"is {what}; {advice}")
    if b"\0" in head and path.suffix.lower() in _ENDINGS:
        raise InputError("is {}; {}".format(*_ENDINGS[path.suffix.lower()]))
