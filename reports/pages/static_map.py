"""A map with no animation, for plans, designs, replays and critical roads."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from byway.reports.maps.drawing import Drawing
from byway.reports.maps.map_data import MapData
from byway.reports.maps.routes import MapLeg

Marks = Iterable[tuple[int | None, str | None]]  # each a line of the drawing, and its tooltip


class StaticMap:
    """A map of coloured layers, painted in the order that they are added."""

    def __init__(self, map_data: MapData) -> None:
        self.map_data = map_data
        self.drawing = Drawing(map_data)
        self.names = map_data.names()
        self._layers: list[dict[str, Any]] = []
        self._routes: list[dict[str, Any]] = []
        self._depots: dict[str, dict[str, tuple[bool, str]]] = {}

    def add(self, marks: Marks, colour: str, bold: bool, group: str = "", panel: int = 0) -> None:
        """Add a layer. The reader can choose to see a `group` alone."""
        style = {"colour": colour, "bold": bold, "group": group, "panel": panel}
        self._layers.append({"marks": list(marks), **style})

    def add_arrows(self, lines: Iterable[int], colour: str, group: str, panel: int = 0) -> None:
        """Show the direction of a route, given by its lines in the order driven."""
        self._routes.append({"lines": [*lines], "colour": colour, "group": group, "panel": panel})

    def add_route(self, stored: Iterable[Any], about: str, colour: str, group: str) -> None:
        """Add a trip, given by its legs as the page data stores them."""
        legs = [(leg, self.drawing.path(*leg[:3])) for leg in map(MapLeg._make, stored)]
        driven = ((line, None) for leg, line in legs if leg.task is None)
        served = ((line, f"{self.names.task(leg.task)}: {about}") for leg, line in legs if leg.task)
        self.add(driven, colour, bold=False, group=group)
        self.add(served, colour, bold=True, group=group)
        self.add_arrows((line for _, line in legs), colour, group)

    def open_depots(self, group: str, opened: Collection[str], nodes: Mapping[str, str]) -> None:
        """Draw only `opened` as open while `group` is shown. `nodes` has every depot's node."""
        # An open one comes last, and so stands for its node if it shares that.
        self._depots[group] = {
            nodes[depot]: (depot in opened, f"{depot}: {'open' if depot in opened else 'closed'}")
            for depot in sorted(nodes, key=opened.__contains__)
        }

    @property
    def has_closed_depots(self) -> bool:
        return not all(is_open for own in self._depots.values() for is_open, _ in own.values())

    def data(self) -> dict[str, Any]:
        layers = sorted(self._layers, key=lambda layer: layer["bold"])
        drawing = self.drawing.finished()
        return {
            "layers": layers,
            "routes": self._routes,
            "depots": self._depots,
            "drawing": drawing,
        }
