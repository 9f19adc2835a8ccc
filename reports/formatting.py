"""Grouping and formatting of numbers, times, lists and columns as text."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Key = TypeVar("Key")


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> defaultdict[Key, list[Item]]:
    """Return the items of each key, in order of first appearance."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def figure(value: float) -> str:
    """Return a number with at most two decimals; a small one keeps three significant digits."""
    if 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value + 0.0:,.2f}".rstrip("0").removesuffix(".")


def signed(value: float) -> str:
    value = round(value, 6)
    return f"{'+' * (value > 0)}{figure(value)}"


def with_unit(number: str, unit: str | None) -> str:
    return f"{number} {'min' if unit == 'minutes' else unit}" if unit else number


def share(part: float, decimals: int = 1) -> str:
    """Return a fraction as a percentage, which is never rounded up to 100%."""
    shown = round(100 * part, decimals)
    return f"{100 - 10**-decimals if shown == 100 and part < 1 else shown:,.10g}%"


def amounts(load: float | list[float]) -> str:
    return "+".join(map(figure, load)) if isinstance(load, list) else figure(load)


def moment(time: float, clock: bool) -> str:
    """Return a time as text: with `clock`, minutes since midnight as hh:mm."""
    return "{:02}:{:02}".format(*divmod(int(time + 1e-6), 60)) if clock else figure(time)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Iterable[str], most: int = 3) -> str:
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def aligned(*rows: Sequence[str]) -> Iterator[str]:
    """Yield rows as aligned columns: the first flush left, and the rest flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *rest in rows:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        yield "  ".join((first.ljust(widths[0]), *cells)).rstrip()
