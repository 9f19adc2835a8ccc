"""The map of one trip on a route sheet, as the parts of an SVG that prints in black and white."""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from math import cos, dist, radians
from typing import NamedTuple

from byway.reports.sheets.sheet import RouteSheets, SheetStep
from byway.sim.roads.geo import Point

GRID = 20_000  # steps along the longer side of all the routes
WIDTH, HEIGHT = 700, 460  # of a map, in pixels
PADDING = 22
LABEL_SPACING = 21


class StepLabel(NamedTuple):
    """A step's number on the map, in pixels."""

    x: float
    y: float
    step: SheetStep


class Sketch(NamedTuple):
    """One trip's map. `transform` takes the grid, on which the paths are, to pixels."""

    transform: str
    driven: str
    served: str
    stops: str
    labels: list[StepLabel]


class Sketcher:
    """Draws every trip on one grid, so that a page holds the roads behind them only once."""

    def __init__(self, day: RouteSheets) -> None:
        points = [point for sheet in day.sheets for step in sheet.steps for point in step.line]
        xs, ys = zip(*points or [(0.0, 0.0)], strict=True)
        squeeze = cos(radians((min(ys) + max(ys)) / 2)) if day.is_geographic else 1.0
        scale = GRID / (max((max(xs) - min(xs)) * squeeze, max(ys) - min(ys)) or 1.0)
        self._origin, self._steps = (min(xs), max(ys)), (scale * squeeze, -scale)
        self.roads = self._path(day.roads)

    def sketch(self, trip: Sequence[SheetStep]) -> Sketch | None:
        points = {self._on_grid(point) for step in trip for point in step.line}
        if len(points) < 2:
            return None
        xs, ys = zip(*points, strict=True)
        across, down = max(max(xs) - min(xs), 1), max(max(ys) - min(ys), 1)
        scale = min((WIDTH - 2 * PADDING) / across, (HEIGHT - 2 * PADDING) / down)
        left = (WIDTH - scale * (min(xs) + max(xs))) / 2
        top = (HEIGHT - scale * (min(ys) + max(ys))) / 2
        labels: list[StepLabel] = []
        # Where numbers would overlap, depots and tips come first, then work, then driving.
        ranks = {"depot": 0, "facility": 0, "break": 1, "drive": 3}
        for step in sorted(trip, key=lambda step: ranks.get(step.kind, 2)):
            x, y = self._on_grid(step.line[0])
            at = round(left + x * scale, 1), round(top + y * scale, 1)
            spacing = LABEL_SPACING * (2 if step.kind == "drive" else 1)
            if all(dist(at, label[:2]) >= spacing for label in labels):
                labels.append(StepLabel(*at, step))
        driven, served, stops = (
            self._path(step.line for step in trip if step.kind == kind)
            for kind in ("drive", "serve", "stop")
        )
        return Sketch(
            f"translate({left:.1f} {top:.1f}) scale({scale:.6g})", driven, served, stops, labels
        )

    def _on_grid(self, point: Point) -> tuple[int, int]:
        (left, top), (across, down) = self._origin, self._steps
        return round((point[0] - left) * across), round((point[1] - top) * down)

    def _path(self, lines: Iterable[Sequence[Point]]) -> str:
        parts = []
        for line in filter(None, lines):
            points = [point for point, _ in groupby(map(self._on_grid, line))]
            moves = (f"{x - x0} {y - y0}" for (x0, y0), (x, y) in pairwise(points))
            parts.append(f"M{points[0][0]} {points[0][1]}l{' '.join(moves) or '0 0'}")
        return "".join(parts)
