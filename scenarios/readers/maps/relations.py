"""What a restriction relation says: which vehicles may not, or must, drive which nodes in a row."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise, product
from math import atan2, cos, degrees, radians
from typing import Literal, NamedTuple

from byway.scenarios.readers.maps import tags
from byway.scenarios.readers.maps.lines import Line
from byway.sim.roads.geo import Point
from byway.sim.roads.restrictions import LORRY_WEIGHT

MOST_MEMBERS = 40
MOST_READINGS = 16  # of one relation, whose ways meet more than once

# For each manoeuvre, its usual angle in degrees to the left, and how far from that it may be.
_ANGLES = {"left_turn": (90, 85), "right_turn": (-90, 85), "straight_on": (0, 60)}
_ANGLES |= {"u_turn": (180, 60)}
_VALUES = {f"{verb}_{turn}" for verb in ("no", "only") for turn in _ANGLES}
_VALUES |= {"no_entry", "no_exit"}
_NOT_BANS = ("none", "no_right_turn_on_red", "no_left_turn_on_red")
_EVERYONE = ("motor_vehicle", "vehicle")
_MODES = {"others": ("motorcar", "goods", *_EVERYONE), "lorries": ("hgv", *_EVERYONE)}
_OUR_BUSINESS = ("delivery", "destination")
_CONDITIONAL = re.compile(r"([^;@]*)@ *(\([^()]*\)|[^;]*)")
_BY_WEIGHT = re.compile(r"\(?weight(?:rating)? *>=? *(\d+(?:\.\d+)?) *t?\)?")

Path = tuple[str, ...]  # the node before the first via node, the via nodes, and the node after
Vehicles = Literal["all", "lorries", "others"]


class UnusableError(Exception):
    """Why a restriction cannot be used, worded to follow "it"."""


class Relation(NamedTuple):
    """A restriction as the file has it."""

    tagged: tags.Tags
    members: Sequence[tuple[str, str, str]]  # the initial of its type, its id, and its role


class Restriction(NamedTuple):
    """Paths that are banned; or, if `is_only`, the only ones from their first two nodes."""

    paths: list[Path]
    is_only: bool
    vehicles: Vehicles
    is_conditional: bool


def is_restriction(tagged: tags.Tags) -> bool:
    return tagged.get("type", "").partition(":")[0] == "restriction"


def restrictions_of(
    relation: Relation, ways: Mapping[str, Line], points: Mapping[str, Point]
) -> list[Restriction]:
    """Return what a relation asks of motor vehicles, which may be nothing."""
    if not any(key.startswith("restriction") for key in relation.tagged):
        raise UnusableError("has no known value")
    others, lorries = (_values(relation.tagged, kind) for kind in _MODES)
    found = []
    for value, is_conditional in (others | lorries).items():
        if value not in _VALUES:
            raise UnusableError("has no known value")
        vehicles: Vehicles = "all" if value in others else "lorries"
        vehicles = vehicles if value in lorries else "others"
        paths = _paths(relation, value, ways, points)
        found.append(Restriction(paths, value.startswith("only"), vehicles, is_conditional))
    return found


def _values(tagged: tags.Tags, kind: str) -> dict[str, bool]:
    """Return the values that bind a kind of vehicle, each with whether it has a condition."""
    modes = _MODES[kind]
    excepted = re.split(r"[;, ]+", tagged.get("except", ""))
    only_for = tagged["type"].partition(":")[2]
    if not {*modes, *_OUR_BUSINESS}.isdisjoint(excepted) or only_for not in ("", *modes):
        return {}
    keys = (*(f"restriction:{mode}" for mode in modes), "restriction")
    values = {}
    for key in keys:
        for value, condition in _CONDITIONAL.findall(tagged.get(f"{key}:conditional", "")[:255]):
            weight = _BY_WEIGHT.fullmatch(condition.strip())
            if kind == "lorries" or not weight or float(weight[1]) < LORRY_WEIGHT:
                values[value.strip()] = True
    if plain := next(filter(None, map(tagged.get, keys)), None):
        lifted = values.keys() & _NOT_BANS
        values[plain.strip()] = bool(lifted or tagged.keys() & {"hour_on", "day_on", "time"})
    return {value: timed for value, timed in values.items() if value not in _NOT_BANS}


def _paths(
    relation: Relation, value: str, ways: Mapping[str, Line], points: Mapping[str, Point]
) -> list[Path]:
    froms, vias, tos, via_nodes = (
        list(dict.fromkeys(ref for kind, ref, role in relation.members if (kind, role) == wanted))
        for wanted in (("w", "from"), ("w", "via"), ("w", "to"), ("n", "via"))
    )
    if not (froms and tos and (vias or via_nodes)):
        raise UnusableError("lacks a from, via or to member")
    if len(relation.members) > MOST_MEMBERS or (via_nodes[1:] and not vias):
        raise UnusableError("has too many members")
    # Of several ways in or out, those that are driven still count.
    froms, tos = ([way for way in each if way in ways] for each in (froms, tos))
    if not (froms and tos and all(way in ways for way in vias)):
        raise UnusableError("names a way that is missing or is closed to motor traffic")
    paths, fault = [], "has members that do not meet"
    for first, last in product(map(ways.__getitem__, froms), map(ways.__getitem__, tos)):
        middles = _via_paths([first, *(ways[way] for way in vias), last]) if vias else [via_nodes]
        for via in middles:
            if via and not (_is_on(first, via[0]) and _is_on(last, via[-1])):
                continue
            befores = _neighbours(first, via[0], -1) if via else []
            afters = _neighbours(last, via[-1], 1) if via else []
            fault = "runs against a one-way street"
            if befores and afters:
                fault = "does not show which way it is meant"
            is_back = value.endswith("u_turn") and first is last and not vias
            pairs = [(node, node) for node in befores if is_back and node in afters]
            pairs = pairs or _best_fitting(befores, via, afters, value, points)
            paths += [(before, *via, after) for before, after in pairs]
    if not paths:
        raise UnusableError(fault)
    return paths


def _is_on(way: Line, node: str) -> bool:
    return any(node in run for run in way.runs)


def _neighbours(way: Line, node: str, sign: int) -> list[str]:
    """Return the next nodes along a way that can be driven to (`sign` 1) or from (-1)."""
    steps = [step for step in (1, -1) if way.street.direction in (0, step * sign)]
    found = (b for run in way.runs for s in steps for a, b in pairwise(run[::s]) if a == node != b)
    return list(dict.fromkeys(found))


def _via_paths(members: Sequence[Line]) -> Iterator[list[str]]:
    """Yield the nodes along the via ways, from the first member to the last; none if one-way."""
    ordered, left = [members[0]], list(members[1:-1])
    while way := next((way for way in left if _joints(ordered[-1], way)), None):
        ordered.append(way)
        left.remove(way)
    if left:
        return
    meetings = product(*(_joints(*pair) for pair in pairwise([*ordered, members[-1]])))
    for joints in islice(meetings, MOST_READINGS):
        if all(start != end for start, end in pairwise(joints)):
            legs = list(map(_along, ordered[1:], joints, joints[1:]))
            yield [joints[0], *(node for leg in legs for node in leg[1:])] if all(legs) else []


def _joints(one: Line, other: Line) -> list[str]:
    """Return the nodes that two ways share: only their common ends, if they have any."""
    ends = [{run[end] for run in way.runs for end in (0, -1)} for way in (one, other)]
    nodes = [{node for run in way.runs for node in run} for way in (one, other)]
    return sorted(ends[0] & ends[1] or nodes[0] & nodes[1])


def _along(way: Line, start: str, end: str) -> list[str]:
    """Return the fewest nodes of a way that lead from one to another, if it can be driven so."""
    legs = []
    for run, step in product(way.runs, (1, -1)):
        nodes = (run + run[1:] if run[0] == run[-1] else run)[::step]  # twice round a ring
        if way.street.direction in (0, step) and start in nodes:
            nodes = nodes[nodes.index(start) :]
            legs += [nodes[: nodes.index(end) + 1]] if end in nodes else []
    return min(legs, key=len, default=[])


def _best_fitting(
    befores: Sequence[str],
    via: Sequence[str],
    afters: Sequence[str],
    value: str,
    points: Mapping[str, Point],
) -> list[tuple[str, str]]:
    """Return the ways in and out that make the named turn, where a way runs on past the via."""
    pairs, manoeuvre = list(product(befores, afters)), value.partition("_")[2]
    if len(pairs) < 2 or manoeuvre not in _ANGLES:
        return pairs
    usual, leeway = _ANGLES[manoeuvre]

    def misfit(pair: tuple[str, str]) -> float:
        heading_in = _heading(points[pair[0]], points[via[0]])
        angle = _heading(points[via[-1]], points[pair[1]]) - heading_in
        return abs((angle - usual + 180) % 360 - 180)

    best = (min(((before, after) for after in afters), key=misfit) for before in befores)
    return [pair for pair in best if misfit(pair) <= leeway]


def _heading(start: Point, end: Point) -> float:
    """Return degrees anticlockwise from east."""
    return degrees(atan2(end[1] - start[1], (end[0] - start[0]) * cos(radians(start[1]))))
