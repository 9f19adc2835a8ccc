"""XML, read without ever expanding an entity."""

from contextlib import suppress
from io import BytesIO
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

from byway.support.errors import InputError


class _PastDeclarationsError(Exception):
    """Stops the parser at the first element, after which nothing can be declared."""


def refuse_entities(file: IO[bytes]) -> None:
    """Check a file before another parser gets it. Faults of other kinds are left to that one."""
    parser = expat.ParserCreate()

    def refuse(what: str) -> None:
        line = parser.CurrentLineNumber
        raise InputError(f"line {line}: declares {what}, which is never expanded")

    def refuse_default(_element: str, _name: str, _type: str, default: str | None, _: int) -> None:
        if default is not None:  # it is copied into every element, as an entity would be
            refuse("a default for an XML attribute")

    def stop(*_: object) -> None:
        raise _PastDeclarationsError

    parser.EntityDeclHandler = lambda *_: refuse("an XML entity")
    parser.AttlistDeclHandler = refuse_default
    parser.StartElementHandler = stop
    with suppress(_PastDeclarationsError, expat.ExpatError):
        parser.ParseFile(file)


def parse_xml(data: bytes) -> ElementTree.Element:
    try:
        refuse_entities(BytesIO(data))
        return ElementTree.fromstring(data)
    except ElementTree.ParseError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"line {error.position[0]}: not valid XML: {cause}") from None
    except InputError:
        raise
    except (LookupError, ValueError):
        raise InputError("line 1: declares an unknown encoding; save it as UTF-8") from None
