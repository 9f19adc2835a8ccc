"""Numbers and lists, as the accounts write them."""

from collections.abc import Iterable, Iterator, Sequence


def figure(value: float) -> str:
    """At most two decimals, and none that are zero; small values keep three digits."""
    if 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value + 0.0:,.2f}".rstrip("0").removesuffix(".")


def signed(value: float) -> str:
    value = round(value, 6)
    return f"{'+' * (value > 0)}{figure(value)}"


def share(part: float, decimals: int = 1) -> str:
    """In per cent; never rounded up to the whole."""
    shown = round(100 * part, decimals)
    return f"{100 - 10**-decimals if shown == 100 and part < 1 else shown:,.10g}%"


def amounts(load: float | list[float]) -> str:
    return "+".join(map(figure, load)) if isinstance(load, list) else figure(load)


def moment(time: float, clock: bool) -> str:
    """With `clock`, a time is the minutes since midnight."""
    return "{:02}:{:02}".format(*divmod(int(time + 1e-6), 60)) if clock else figure(time)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_of(names: Iterable[str], most: int = 3) -> str:
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def with_reasons(reasons: dict[str, str]) -> str:
    """Tasks grouped by why they were not served."""
    groups = (
        f"{some_of((task for task in reasons if reasons[task] == reason), 8)} ({reason})"
        for reason in dict.fromkeys(reasons.values())
    )
    return "; ".join(groups)


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Columns of text: the first flush left, and the rest flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *rest in rows:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        yield "  ".join((first.ljust(widths[0]), *cells)).rstrip()
