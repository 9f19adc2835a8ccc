"""What a network forbids or prices: turns, barriers, and the size of vehicles."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from operator import le
from typing import Literal, NamedTuple

UTurns = Literal["anywhere", "junctions", "dead_ends"]

LORRY_WEIGHT = 3.5  # tonnes, above which a vehicle is a lorry
TURN_ANGLE, U_TURN_ANGLE = 45.0, 160.0  # degrees off straight on, from which a turn is priced so


class Size(NamedTuple):
    """A vehicle's metres and tonnes, each 0 if not given; or the most that a road allows."""

    height: float = 0.0
    width: float = 0.0
    length: float = 0.0
    weight: float = 0.0

    def fits(self, limits: "Size") -> bool:
        return all(map(le, self, limits))


NO_LIMITS = Size(inf, inf, inf, inf)
IMPASSABLE = Size(-1.0, -1.0, -1.0, -1.0)


class RoadSpan(NamedTuple):
    """A stretch of a road, between two shares of its length from its start."""

    start: float
    end: float
    limits: Size = NO_LIMITS
    is_structure: bool = False  # a tunnel or a bridge


class Turn(NamedTuple):
    """A ban or a price on driving some roads in a row. Only a ban may span more than two."""

    roads: tuple[str, ...]  # from, any via roads, and to
    nodes: tuple[str, ...]  # between each road and the next
    ban: bool = False
    cost: float = 0.0
    time: float = 0.0
    vehicles: Literal["all", "lorries", "others"] = "all"  # that a ban is for

    def bans(self, size: Size) -> bool:
        kind = "lorries" if size.weight > LORRY_WEIGHT else "others"
        return self.ban and self.vehicles in ("all", kind)


class TurnPrice(NamedTuple):
    """What a turn costs and takes."""

    cost: float = 0.0
    time: float = 0.0


@dataclass(frozen=True, kw_only=True)
class TurnRules:
    """All that decides how a vehicle may go on from a node. Roads and nodes are named by id."""

    turns: tuple[Turn, ...] = ()
    barriers: Mapping[str, Size] = field(default_factory=dict)  # by node, the most that can pass
    u_turns: UTurns = "anywhere"
    left: TurnPrice = TurnPrice()  # noqa: RUF009
    right: TurnPrice = TurnPrice()  # noqa: RUF009
    u_turn: TurnPrice = TurnPrice()  # noqa: RUF009
    drive_on: Literal["right", "left"] = "right"
    turning_places: frozenset[str] = frozenset()  # the nodes of depots and facilities
    starting_places: frozenset[str] = frozenset()  # where vehicles begin the day
    kerbside_nodes: frozenset[str] = frozenset()  # where a stop may have to be on the driving side

    @property
    def has_prices(self) -> bool:
        """Whether turns are priced by their angle."""
        return any((*self.left, *self.right, *self.u_turn))

    @property
    def are_any(self) -> bool:
        is_named = bool(self.turns or self.barriers or self.kerbside_nodes)
        return is_named or self.has_prices or self.u_turns != "anywhere"
