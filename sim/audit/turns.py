"""Which turns a vehicle may make, and at what price. It is written from docs/reference/rules.md."""

from typing import NamedTuple

from byway.events.task import Task
from byway.sim.audit.junctions import Junctions, Way
from byway.sim.roads.restrictions import TURN_ANGLE, U_TURN_ANGLE, Size, Turn, TurnPrice

# The last way driven, after as many earlier ones as begin a ban with via roads. Empty for none.
Heading = tuple[Way, ...]

FREE = TurnPrice()


class Bar(NamedTuple):
    """Why a turn may not be made."""

    reason: str
    ways_on: tuple[int, ...] = ()  # if any, the roads of which one must be passable for it to hold


class Turns:
    """The rules of turning for vehicles of one size."""

    def __init__(self, junctions: Junctions, size: Size) -> None:
        self.junctions = junctions
        self._rules = rules = junctions.network.turn_rules
        listed = [(ways, turn) for turn in rules.turns if (ways := self._ways_of(turn))]
        self._bans = {ways for ways, turn in listed if turn.bans(size)}
        self._prices = {ways: TurnPrice(t.cost, t.time) for ways, t in listed if not t.ban}
        self.long_headings = {ways[:n] for ways, _ in listed for n in range(2, len(ways))}
        index = junctions.network.node_index
        self._barriers = {
            index[node] for node, most in rules.barriers.items() if not size.fits(most)
        }
        self._turning_places = {index[node] for node in rules.turning_places}
        has_prices = any(price != FREE for price in (rules.left, rules.right, rules.u_turn))
        self._prices_angles = has_prices and junctions.network.coordinates is not None

    def after(self, heading: Heading, way: Way) -> Heading:
        """Return the heading once a further way has been driven."""
        ways = (*heading, way)
        while len(ways) > 1 and ways not in self.long_headings:
            ways = ways[1:]
        return ways

    def bar(self, heading: Heading, way: Way) -> Bar | None:
        """Return what forbids going on by a way, if anything does."""
        if not heading:
            return None
        junctions = self.junctions
        node = junctions.ends[way][0]
        ban = Bar("the turn is banned") if self._is_banned(heading, way) else None
        if not junctions.is_u_turn(heading[-1], way):
            return Bar("the vehicle cannot pass the barrier") if node in self._barriers else ban
        if node in self._turning_places or node in self._barriers:
            return None
        if not ban and self._allows_u_turn(junctions.degree[node]):
            return None
        ways_on = tuple(
            road
            for other in junctions.ways_out[node]
            if not (junctions.is_u_turn(heading[-1], other) or self._is_banned(heading, other))
            for road in junctions.roads[other]
        )
        return Bar(ban.reason if ban else "no U-turn is allowed", ways_on) if ways_on else ban

    def price(self, heading: Heading, way: Way) -> TurnPrice:
        if not heading:
            return FREE
        junctions, rules, last = self.junctions, self._rules, heading[-1]
        if (last, way) in self._prices:
            return self._prices[last, way]
        if junctions.is_u_turn(last, way):
            return rules.u_turn
        if not self._prices_angles or junctions.degree[junctions.ends[way][0]] < 3:
            return FREE
        angle = round(junctions.angle(last, way), 9)
        if abs(angle) >= U_TURN_ANGLE:
            return rules.u_turn
        return FREE if abs(angle) < TURN_ANGLE else rules.left if angle > 0 else rules.right

    def may_stop(self, heading: Heading, task: Task) -> bool:
        """Return whether a task at a node can be served by a vehicle that has arrived so."""
        point = task.terms.kerbside
        return not (heading and point) or self.junctions.is_at_kerb(heading[-1], point)

    def _allows_u_turn(self, roads: int) -> bool:
        rule = self._rules.u_turns
        return rule == "anywhere" or roads == 1 or (rule == "junctions" and roads >= 3)

    def _is_banned(self, heading: Heading, way: Way) -> bool:
        ways = (*heading, way)
        while len(ways) > 2 and ways not in self._bans:
            ways = ways[1:]
        return ways in self._bans

    def _ways_of(self, turn: Turn) -> Heading:
        """Return the ways that a listed turn spans; or none, if they cannot be driven in a row."""
        junctions, network = self.junctions, self.junctions.network
        roads = [network.road_index[road] for road in turn.roads]
        nodes = [network.node_index[node] for node in turn.nodes]
        start, end = network.road_ends[roads[0]]
        starts = [start if end == nodes[0] else end, *nodes]
        found = map(junctions.way_from, roads, starts)
        ways = tuple(way for way in found if way is not None)
        is_joined = len(ways) == len(roads) and [junctions.ends[w][1] for w in ways[:-1]] == nodes
        return ways if is_joined else ()
