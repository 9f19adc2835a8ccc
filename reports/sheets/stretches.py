"""Merging the roads that a vehicle takes into stretches of street, each begun by a turn."""

from collections.abc import Sequence

from byway.reports.sheets.junctions import CONTINUE, Manoeuvre, Manoeuvres, RoadArc
from byway.reports.sheets.sheet import SheetStep
from byway.sim.roads.network import Network

ROUNDABOUT = "roundabout"


class Stretches:
    """Adds one vehicle's roads to its `steps`."""

    def __init__(self, network: Network, junctions: Manoeuvres, steps: list[SheetStep]) -> None:
        self._network, self._junctions, self._steps = network, junctions, steps
        self._last: RoadArc | None = None
        self._ring: list[int] = []  # the nodes reached since it entered a roundabout

    def leave_road(self) -> None:
        """Forget the way that the vehicle faces, as it has driven into a yard."""
        self._last, self._ring = None, []

    def add(
        self, arc: RoadArc, start: float, end: float, notes: Sequence[str], *, is_served: bool
    ) -> None:
        """Add a road to the last step, if a driver needs to be told nothing new; or begin one."""
        on_ring = self._junctions.is_roundabout(arc)
        turn, street = self._turn_into(arc, on_ring), ROUNDABOUT if on_ring else self._street(arc)
        kind, step, line = (
            "serve" if is_served else "drive",
            self._steps[-1],
            self._junctions.line(arc),
        )
        if not turn.is_obvious or (step.kind, step.place, step.notes) != (kind, street, notes):
            step = SheetStep(
                kind, start, end, kind.capitalize(), street, list(line[:1]), notes=[*notes]
            )
            step.turn, step.angle = turn.words, turn.angle
            self._steps.append(step)
        step.end, step.until = end, "" if on_ring else self._landmark(arc)
        step.length = (step.length or 0.0) + self._network.roads[arc.road].length
        step.line += line[1:]
        self._last, self._ring = arc, [*self._ring, arc.end] if on_ring else []

    def _turn_into(self, arc: RoadArc, on_ring: bool) -> Manoeuvre:
        if self._last is None:
            return self._junctions.setting_out(arc)
        if not self._ring:
            return Manoeuvre("Enter") if on_ring else self._junctions.turn(self._last, arc)
        if on_ring:
            return CONTINUE
        exits, is_roundabout = self._junctions.exits, self._junctions.is_roundabout
        lap = self._ring[-1 - self._ring[::-1].index(self._ring[0]) :]
        passed = sum(not all(map(is_roundabout, exits(node))) for node in lap)
        return Manoeuvre(f"Take exit {passed}" if lap == self._ring else f"Circle, exit {passed}")

    def _street(self, arc: RoadArc) -> str:
        road = self._network.roads[arc.road]
        if road.name:
            return road.name
        if self._network.direct:
            return f"to {self._network.node_ids[arc.end]}"
        if not (self._network.geographic and road.geometry):
            return f"road {road.id}"
        kind = road.kind or ""
        return f"unnamed {'slip ' * kind.endswith('_link')}{'service ' * (kind == 'service')}road"

    def _landmark(self, arc: RoadArc) -> str:
        """Return what tells a driver that a road's end has come."""
        network, junctions = self._network, self._junctions
        own = network.roads[arc.road].name
        if network.direct:
            return ""
        if any(map(junctions.is_roundabout, junctions.exits(arc.end))):
            return f"the {ROUNDABOUT}"
        if others := [name for name in network.streets_at.get(arc.end, ()) if name != own]:
            return others[0]
        if not network.roads[arc.road].geometry and not own:
            return network.node_ids[arc.end]
        ways = len(junctions.neighbours(arc.end))
        return "its end" if ways == 1 else "a junction" if ways > 2 else ""
