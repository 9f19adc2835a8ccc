"""Charts as SVG, from leather's scales, axes and shapes. They need no script, and print sharply."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from math import ceil, floor, inf
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import leather
from markupsafe import Markup

from byway.reports.pages import palette

WIDTH = 460
_MOST_TICKS = 7
_TOP, _RIGHT, _BOTTOM, _LEFT = 14, 24, 50, 24
_ROW = 46
_NAME_ROOM = 20, 14  # across and up, for a number of two digits

Pair = tuple[float, float]
Points = Sequence[Pair]


@dataclass(frozen=True)
class Axis:
    """A chart axis that covers at least `low` to `high`. Its title includes the unit."""

    title: str
    low: float
    high: float
    formatter: Callable[[float], str] | None = None
    fixed_ticks: Sequence[float] | None = None
    tight: bool = False  # ends at `high`, and not at the next tick
    whole: bool = False  # counts things

    def ticks(self) -> list[float]:
        if self.fixed_ticks is not None:
            return list(self.fixed_ticks)
        low, high = self.low, self.high
        if self.whole:
            high = max(high, low + 4)
        if high - low <= max(abs(low) * 1e-7, 1e-9):
            room = abs(low) * 0.05 or 1.0
            low, high = low - room * (low != 0), high + room
        # Rounded, since a float's 0.3 is a little more than a decimal tick's.
        ends = (Decimal(f"{end:.12g}") for end in (low, high))
        ticks = [float(tick) for tick in leather.Linear(*ends).ticks()]
        if self.whole and (step := ticks[1] - ticks[0]) % 1:
            return [*range(floor(low), ceil(high) + int(step), int(step))]
        return ticks

    def labels(self, ticks: Sequence[float]) -> list[str]:
        if self.formatter:
            return [self.formatter(tick) for tick in ticks]
        step, top = ticks[1] - ticks[0], max(map(abs, ticks))
        scales = ((1e9, "G"), (1e6, "M"), (1e3, "k"))
        fitting = (s for s in scales if top >= max(s[0], 2e4) and step >= s[0] / 100)
        size, letter = next(fitting, (1, ""))
        return [f"{tick / size + 0.0:,.12g}{letter * bool(tick)}" for tick in ticks]


class _Scale(leather.Scale):  # type: ignore[misc]
    """A linear scale, rounded to a tenth of a pixel."""

    def __init__(self, first: float, last: float) -> None:
        self.ends = first, last

    def project(self, value: float, range_min: float, range_max: float) -> float:
        share = (value - self.ends[0]) / (self.ends[1] - self.ends[0])
        return round(range_min + share * (range_max - range_min), 1)


class Chart:
    """An SVG chart, drawn in the order of the calls. With no `y` axis, it has `rows` instead."""

    def __init__(
        self, about: str, x: Axis, y: Axis | None, *, height: int = 270, rows: int = 1
    ) -> None:
        height = height if y else rows * _ROW + _TOP + _BOTTOM
        self._root = Element("svg", viewBox=f"0 0 {WIDTH} {height}", role="img")
        self._root.attrib |= {"class": "chart", "aria-label": about}
        self._x, across = _scale_and_axis(x, _MOST_TICKS)
        self._y, up = _scale_and_axis(y, 2 + height // 45) if y else (_Scale(rows, 0), None)
        left = up.estimate_label_margin(self._y, "left") if up else _LEFT
        self._size = WIDTH - left - _RIGHT, height - _TOP - _BOTTOM
        self._plot = SubElement(self._root, "g", transform=f"translate({left} {_TOP})")
        self._plot.append(across.to_svg(*self._size, self._x, "bottom"))
        if up:
            self._plot.append(up.to_svg(*self._size, self._y, "left"))

    def line(self, points: Points, colour: str, dashed: bool = False, width: float = 2.2) -> None:
        self._add(leather.Line(colour, width, "5 4" if dashed else None), points)

    def steps(self, points: Points, colour: str, *, dashed: bool = False) -> None:
        """Draw a step line, on which each value holds until the next."""
        corners = [p for (_, held), (x, y) in pairwise(points) for p in ((x, held), (x, y))]
        self.line([*points[:1], *corners], colour, dashed=dashed)

    def dots(self, points: Points, colour: str, radius: float = 3.5) -> None:
        self._add(leather.Dots(colour, radius), points)

    def areas(self, outlines: Iterable[Points], colour: str, opacity: float = 1.0) -> None:
        corners = (("{} {}".format(*self._at(point)) for point in outline) for outline in outlines)
        path = "".join(f"M{'L'.join(own)}Z" for own in corners)
        SubElement(self._plot, "path", d=path, fill=colour, opacity=str(opacity))

    def histogram(self, edges: Sequence[float], counts: Sequence[int], colour: str) -> None:
        gap = (edges[1] - edges[0]) * 0.06
        bars = (
            [(left + gap, 0), (left + gap, count), (right - gap, count), (right - gap, 0)]
            for (left, right), count in zip(pairwise(edges), counts, strict=True)
            if count
        )
        self.areas(bars, colour)

    def band(self, low: float, high: float, colour: str) -> None:
        """Shade the chart's whole height between two values of x."""
        bottom, top = self._y.ends
        self.areas([[(low, bottom), (high, bottom), (high, top), (low, top)]], colour, 0.14)

    def rule_at_x(self, x: float, words: str = "", colour: str = palette.QUIET) -> None:
        self.line([(x, y) for y in self._y.ends], colour, dashed=True, width=1.4)
        self.label((x, self._y.ends[1]), words, rise=3)

    def rule_at_y(self, y: float, words: str, colour: str = palette.QUIET) -> None:
        self.line([(x, y) for x in self._x.ends], colour, dashed=True, width=1.4)
        self.label((self._x.ends[0], y), words, rise=-15)

    def row(self, number: int, words: str) -> float:
        """Write a row's name, and return the y of its marks."""
        self.label((self._x.ends[0], number + 0.38), words)
        return number + 0.68

    def label(self, point: Pair, words: str, rise: float = 0) -> None:
        x, y = self._at(point)
        offset, anchor = (-4, "end") if x > self._size[0] * 0.6 else (4, "start")
        self._write(words, x + offset, y - rise, anchor)

    def name_points(self, points: Points, names: Sequence[str]) -> None:
        """Label each point above and to the right, unless that overlaps the previous label."""
        last = -inf, -inf
        for (x, y), name in zip(map(self._at, points), names, strict=True):
            if abs(x - last[0]) >= _NAME_ROOM[0] or abs(y - last[1]) >= _NAME_ROOM[1]:
                self._write(name, x + 5, y - 6, "start")
                last = x, y

    def __html__(self) -> Markup:
        return Markup(tostring(self._root, encoding="unicode"))

    def _write(self, words: str, x: float, y: float, anchor: str) -> None:
        attributes = {"x": f"{x:.1f}", "y": f"{y:.1f}", "class": "note", "text-anchor": anchor}
        SubElement(self._plot, "text", attributes).text = words

    def _add(self, shape: Any, points: Points) -> None:
        if points:
            series = leather.Series([(float(x), float(y)) for x, y in points])
            self._plot.append(shape.to_svg(*self._size, self._x, self._y, series, None))

    def _at(self, point: Pair) -> Pair:
        width, height = self._size
        return self._x.project(point[0], 0, width), self._y.project(point[1], height, 0)


def thinned(points: Points, most: int = 300) -> list[Pair]:
    """Return at most `most` evenly spaced points, keeping the first and the last."""
    if len(points) <= most:
        return list(points)
    return [points[round(n * (len(points) - 1) / (most - 1))] for n in range(most)]


def _scale_and_axis(axis: Axis, most_labels: int) -> tuple[_Scale, Any]:
    ticks = axis.ticks()
    labels = axis.labels(ticks)
    if len(ticks) > most_labels:
        kept = ticks.index(0) % 2 if 0 in ticks else 0
        labels = [label * (number % 2 == kept) for number, label in enumerate(labels)]
    ends = ticks[0], ticks[-1]
    if axis.tight and ticks[1] <= axis.high:
        ends, ticks = (ticks[0], axis.high), [t for t in ticks if t <= axis.high]
    return _Scale(*ends), leather.Axis(ticks, lambda _, number, __: labels[number], axis.title)
