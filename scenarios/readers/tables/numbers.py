"""Numbers with a decimal point or a decimal comma, and perhaps with thousands marked."""

import re
from collections.abc import Iterable

_SPACES = " '\u2019"
_STYLES = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)"
        rf"(\d*|[1-9]\d{{0,2}}([{other}{_SPACES}])(\d{{2,3}}\2)*\d{{3}})"
        rf"([{mark}]\d*)?([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


class NumericCell(str):
    """A cell that was stored as a number, so that its point is a decimal point."""


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that it allows."""
    if isinstance(cell, NumericCell):
        return {".": float(cell)}
    text = cell.replace("\u2212", "-").removeprefix("'")
    return {
        mark: float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
        for mark, style in _STYLES.items()
        if style.fullmatch(text)
    }


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some cell proves to be in use, as 1,5 does and 1,500 does not."""
    marked = {
        cell for cell in cells if not isinstance(cell, NumericCell) and re.search("[.,]", cell)
    }
    return {mark for found in map(readings, marked) if len(found) == 1 for mark in found}
