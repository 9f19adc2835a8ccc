"""The turns at each node of a network: which are U-turns, what they cost, and which are banned."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import atan2, cos, degrees, hypot, radians
from typing import NamedTuple

from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import (
    NO_LIMITS,
    TURN_ANGLE,
    U_TURN_ANGLE,
    Size,
    Turn,
    TurnPrice,
)

FREE = TurnPrice()
ON_THE_LINE = 1e-9  # the sine of an angle that is too small to have a side

Steps = tuple[tuple[int, int], ...]  # roads in a row, each with the node that it led to


class Arc(NamedTuple):
    """A road, driven from one of its ends."""

    tail: int
    head: int
    road: int


class Heading(NamedTuple):
    """How a vehicle came to a node: its last arc, and any before it that begin a longer ban."""

    arc: Arc
    earlier: Steps = ()


class WayOn(NamedTuple):
    """A turn from a heading into an arc."""

    heading: Heading  # once the arc is driven
    price: TurnPrice
    bans: tuple[Turn, ...]
    is_u_turn: bool


class JunctionRules:
    """A network's turn rules, by index. A faster copy of a road counts as that road."""

    def __init__(self, network: Network) -> None:
        self._network, self._rules = network, network.turn_rules
        self._copied = network.copied_roads
        self.into: defaultdict[int, list[Arc]] = defaultdict(list)
        self.out_of: defaultdict[int, list[Arc]] = defaultdict(list)
        for arc in dict.fromkeys(map(Arc._make, network.arcs.tolist())):  # a loop runs one way
            self.into[arc.head].append(arc)
            self.out_of[arc.tail].append(arc)
        self._street = self._streets()
        self._degree = [0] * len(network.node_ids)
        for street in set(self._street):
            for node in network.road_ends[street]:
                self._degree[node] += 1
        self._listed: defaultdict[tuple[Steps, int], list[Turn]] = defaultdict(list)
        for turn in self._rules.turns:
            *roads, onto = (network.road_index[road] for road in turn.roads)
            nodes = (network.node_index[node] for node in turn.nodes)
            self._listed[tuple(zip(roads, nodes, strict=True)), onto].append(turn)
        self._begin_bans = {s[:count] for s, _ in self._listed for count in range(2, len(s) + 1)}
        self._named = {node for turn in self._rules.turns for node in turn.nodes}
        self._named |= {*self._rules.barriers, *self._rules.kerbside_nodes}

    def heading_matters(self, node: int) -> bool:
        """Return whether the way of coming to a node decides how a vehicle may go on."""
        if self._network.node_ids[node] in self._named:
            return True
        is_barred = not self._allows_u_turns(node)
        is_barred &= self._network.node_ids[node] not in self._rules.turning_places
        if not (is_barred or self._rules.has_prices):
            return False
        ways = (way for arc in self.into[node] for way in self.ways_on(Heading(arc)))
        return any(way.price != FREE or (way.is_u_turn and is_barred) for way in ways)

    def ways_on(self, heading: Heading) -> list[WayOn]:
        steps, ways = (*heading.earlier, self._step(heading.arc)), []
        for arc in self.out_of[heading.arc.head]:
            step = self._step(arc)
            tails = [steps[first:] for first in range(len(steps))]
            listed = [turn for tail in tails for turn in self._listed.get((tail, step[0]), ())]
            earlier = next((tail for tail in tails if (*tail, step) in self._begin_bans), ())
            is_u_turn = self._street[arc.road] == self._street[heading.arc.road]
            is_u_turn &= arc.tail != arc.head
            prices = [TurnPrice(turn.cost, turn.time) for turn in listed if not turn.ban]
            price = prices[-1] if prices else self._price(heading.arc, arc, is_u_turn)
            bans = tuple(turn for turn in listed if turn.ban)
            ways.append(WayOn(Heading(arc, earlier), price, bans, is_u_turn))
        return ways

    def are_allowed(
        self, node: int, ways: Sequence[WayOn], size: Size, is_passable: Callable[[int], bool]
    ) -> list[bool]:
        """Return for each of a heading's ways on whether a vehicle may take it now."""
        name = self._network.node_ids[node]
        can_pass = size.fits(self._rules.barriers.get(name, NO_LIMITS))
        are_legal = [not any(turn.bans(size) for turn in way.bans) for way in ways]
        legal = (way for way, is_legal in zip(ways, are_legal, strict=True) if is_legal)
        onward = [way.heading.arc.road for way in legal if not way.is_u_turn]
        is_blocked = not can_pass or bool(onward and not any(map(is_passable, onward)))
        always_turns = is_blocked or name in self._rules.turning_places
        may_turn = self._allows_u_turns(node) or not onward
        return [
            always_turns or (is_legal and may_turn) if way.is_u_turn else is_legal and can_pass
            for way, is_legal in zip(ways, are_legal, strict=True)
        ]

    def is_kerbside(self, arc: Arc, point: Point) -> bool:
        """Return whether a vehicle that comes by an arc can stop for a point beside its end."""
        street = self._street[arc.road]
        if not any(self._street[back.road] == street for back in self.out_of[arc.head]):
            return True  # on a one-way street
        ahead, aside = self._direction(arc, at_head=True), self._offset(arc.head, point)
        leftwards = ahead[0] * aside[1] - ahead[1] * aside[0]
        if abs(leftwards) <= ON_THE_LINE * hypot(*ahead) * hypot(*aside):
            return True
        return (leftwards > 0) == (self._rules.drive_on == "left")

    def _allows_u_turns(self, node: int) -> bool:
        rule, degree = self._rules.u_turns, self._degree[node]
        return rule == "anywhere" or degree == 1 or (rule == "junctions" and degree >= 3)

    def _step(self, arc: Arc) -> tuple[int, int]:
        return self._copied.get(arc.road, arc.road), arc.head

    def _streets(self) -> list[int]:
        """Return for each road the first of its street: two opposite one-way roads are one."""
        streets: list[int] = []
        first_alike: dict[object, int] = {}
        for index, road in enumerate(self._network.roads):
            if road.oneway and road.start != road.end and index not in self._copied:
                first_alike.setdefault((road.start, road.end, road.geometry), index)
        for index, road in enumerate(self._network.roads):
            street = streets[self._copied[index]] if index in self._copied else index
            twin = first_alike.get((road.end, road.start, road.geometry[::-1]))
            if street == index and road.oneway and twin is not None:
                street = min(twin, first_alike[road.start, road.end, road.geometry])
            streets.append(street)
        return streets

    def _price(self, arc: Arc, onto: Arc, is_u_turn: bool) -> TurnPrice:
        rules = self._rules
        if is_u_turn:
            return rules.u_turn
        if not (rules.has_prices and self._network.coordinates and self._degree[arc.head] >= 3):
            return FREE
        (x, y), (u, v) = self._direction(arc, at_head=True), self._direction(onto, at_head=False)
        leftwards = degrees(atan2(x * v - y * u, x * u + y * v + 0.0))
        if abs(leftwards) < TURN_ANGLE:
            return FREE
        if abs(leftwards) >= U_TURN_ANGLE:
            return rules.u_turn
        return rules.left if leftwards > 0 else rules.right

    def _direction(self, arc: Arc, *, at_head: bool) -> Point:
        """Return the direction of travel at one end of an arc; (0, 0) if it has no length."""
        network, points = self._network, self._network.coordinates or ()
        line = network.roads[arc.road].geometry
        line = line or tuple(points[end] for end in network.road_ends[arc.road])
        is_as_drawn = network.road_ends[arc.road][0] == arc.tail
        end, *inwards = line[::-1] if is_as_drawn == at_head else line
        other = next((point for point in inwards if point != end), end)
        start, stop = (other, end) if at_head else (end, other)
        return self._flat(arc.head if at_head else arc.tail, start, stop)

    def _offset(self, node: int, point: Point) -> Point:
        return self._flat(node, (self._network.coordinates or ())[node], point)

    def _flat(self, node: int, start: Point, end: Point) -> Point:
        """Return the vector between two points near a node, with true angles."""
        network = self._network
        latitude = (network.coordinates or ())[node][1] if network.geographic else 0.0
        return (end[0] - start[0]) * cos(radians(latitude)), end[1] - start[1]
