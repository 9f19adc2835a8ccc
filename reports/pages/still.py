"""A map on which nothing moves."""

from collections.abc import Iterable
from typing import Any

from byway.reports.maps.atlas import Atlas
from byway.reports.maps.drawing import Drawing
from byway.reports.maps.routes import Leg


class Still:
    """Layers are painted in the order that they are added."""

    def __init__(self, atlas: Atlas) -> None:
        self.atlas = atlas
        self.drawing = Drawing(atlas)
        self._layers: list[dict[str, Any]] = []

    def add(
        self,
        marks: Iterable[tuple[int, str | None]],
        colour: str,
        *,
        bold: bool,
        group: str = "",
        panel: int = 0,
    ) -> None:
        """A mark is a line and its tooltip. A `group` can be shown alone."""
        self._layers.append(
            {"marks": list(marks), "colour": colour, "bold": bold, "group": group, "panel": panel}
        )

    def add_route(self, stored: Iterable[Any], about: str, colour: str, group: str) -> None:
        """`stored` are its legs, as a report's material has them."""
        legs = [(leg, self.drawing.way(*leg[:3])) for leg in map(Leg._make, stored)]
        driven = ((line, None) for leg, line in legs if leg.task is None)
        served = ((line, f"{leg.task}: {about}") for leg, line in legs if leg.task)
        self.add(driven, colour, bold=False, group=group)
        self.add(served, colour, bold=True, group=group)

    def data(self) -> dict[str, Any]:
        layers = sorted(self._layers, key=lambda layer: layer["bold"])
        return {"layers": layers, "drawing": self.drawing.finished()}
