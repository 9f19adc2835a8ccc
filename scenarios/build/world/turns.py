"""The rules for turns: those listed, those of `[rules]`, and where vehicles may turn round."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from byway.scenarios.build.names import NameResolver
from byway.scenarios.schema.scenario import RulesTable, ScenarioFile
from byway.scenarios.schema.turns import TurnPriceTable, TurnTable
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import Size, Turn, TurnPrice, TurnRules
from byway.sim.roads.turn_graph import round_trip_places, turn_graph
from byway.support.errors import InputError, located
from byway.support.limits import MOST_TURNS, check_tally

NO_TURNS = "a direct network has no turns or kerbs, since vehicles go straight from stop to stop"
_RULE_KEYS = ("u_turns", "drive_on", "left_turn", "right_turn", "u_turn")

_Path = tuple[tuple[int, ...], tuple[int, ...]]  # roads, and the node at which each is left


def may_predate_turn_rules(tables: ScenarioFile) -> bool:
    """Return whether a scenario names tasks or roads, and says nothing of turns or sizes."""
    given = {*tables.network.model_fields_set, *(tables.rules or RulesTable()).model_fields_set}
    given = given.union(*(table.model_fields_set for table in (*tables.fleet, *tables.tasks)))
    says_nothing = given.isdisjoint(
        {"restrictions", "turns", "kerbside", *_RULE_KEYS, *Size._fields}
    )
    return says_nothing and bool(tables.plan or tables.events or tables.hazards)


def drop_restrictions(names: NameResolver) -> bool:
    """Leave out a file's turn rules and barriers, and return whether it had any."""
    rules = TurnRules(drive_on=names.network.turn_rules.drive_on)
    had_any = names.network.turn_rules != rules or names.usual_u_turns != "anywhere"
    names.usual_u_turns = "anywhere"
    if unsplit := names.network.unsplit:
        unsplit.direct = names.network.direct
        names.road_aliases.clear()
        names.use_split(unsplit)
    _set_rules(names, rules)
    return had_any


def add_turns(names: NameResolver, tables: Sequence[TurnTable]) -> None:
    """Add the listed turns to the network's. One replaces a file's own price for that turn."""
    if not tables:
        return
    if names.network.direct:
        raise InputError(f"network.turns: {NO_TURNS}")
    listed: dict[tuple[tuple[str, ...], ...], int] = {}
    turns = []
    for number, table in enumerate(tables):
        with located(f"network.turns[{number}]"):
            for turn in _turns(names, table):
                if listed.setdefault((turn.roads, turn.nodes), number) != number:
                    raise InputError(
                        f"duplicate turn from {table.start!r} to {table.end!r} at "
                        f"{turn.nodes[0]!r}; turns[{listed[turn.roads, turn.nodes]}] has it too"
                    )
                turns.append(turn)
                check_tally(len(turns), MOST_TURNS, "turns")
    own = [t for t in names.network.turn_rules.turns if t.ban or (t.roads, t.nodes) not in listed]
    _set_rules(names, replace(names.network.turn_rules, turns=(*own, *turns)))


def apply_turn_rules(names: NameResolver, table: RulesTable) -> None:
    """Give the network the U-turn rule, the driving side and the prices of turns by angle."""
    network = names.network
    if network.direct:
        if keys := table.given(*_RULE_KEYS):
            raise InputError(f"rules.{keys[0]}: {NO_TURNS}")
        _set_rules(names, TurnRules())
        return
    if network.coordinates is None and (keys := table.given("left_turn", "right_turn")):
        raise InputError(
            f"rules.{keys[0]}: the network has no coordinates, so left and right are not known; "
            "give it 'nodes', or price each turn in 'network.turns'"
        )
    rules = replace(
        network.turn_rules,
        u_turns=table.u_turns or names.usual_u_turns,
        drive_on=table.drive_on or network.turn_rules.drive_on,
        left=_price(table.left_turn),
        right=_price(table.right_turn),
        u_turn=_price(table.u_turn),
    )
    _set_rules(names, rules)


def mark_places(names: NameResolver, kerbside: Iterable[Point]) -> None:
    """Tell the network where its depots and facilities are, and the stops on a kerb."""
    if names.network.direct:
        return
    ids = names.network.node_ids
    nodes = [vehicle.depot for vehicle in names.fleet.values()]
    nodes += [depot.node for depot in names.depots.values()]
    nodes += [facility.node for facility in names.facilities.values()]
    rules = replace(
        names.network.turn_rules,
        turning_places=frozenset(ids[node] for node in nodes),
        starting_places=frozenset(ids[vehicle.start] for vehicle in names.fleet.values()),
        kerbside_nodes=frozenset(ids[names.nodes_at[point]] for point in kerbside),
    )
    _set_rules(names, rules)


def warn_of_far_kerbs(names: NameResolver) -> None:
    """Say why a stop goes unserved though vehicles can drive past it."""
    network, tasks = names.network, [t for t in names.tasks.values() if t.terms.kerbside]
    if not tasks or (graph := turn_graph(network)) is None:
        return
    kinds = {(vehicle.profile.size, vehicle.depot) for vehicle in names.fleet.values()}
    reached = np.any([round_trip_places(network, *kind) for kind in kinds], axis=0)
    if far := [
        task.id
        for task in tasks
        if reached[task.start] and not any(reached[place] for place, _ in graph.modes(task))
    ]:
        logging.getLogger("byway").warning(
            "no round trip has the kerb on its side at %d of the kerbside stops, such as %s; "
            "to serve those from across the street, leave out their `kerbside`",
            len(far),
            ", ".join(map(repr, far[:5])),
        )


def _set_rules(names: NameResolver, rules: TurnRules) -> None:
    if rules != names.network.turn_rules:
        names.network = names.network.with_rules(rules, names.network.speeds)


def _price(table: TurnPriceTable | None) -> TurnPrice:
    return TurnPrice(table.cost or 0.0, table.time or 0.0) if table else TurnPrice()


def _turns(names: NameResolver, table: TurnTable) -> Iterator[Turn]:
    """Yield a turn for every way of driving the table's roads in a row."""
    network = names.network
    keys = [("from", table.start), *(("via", name) for name in table.via or ()), ("to", table.end)]
    parts = []
    for key, name in keys:
        with located(key):
            parts.append(names.named_roads(name))
    paths: list[_Path] = [
        ((road,), (end,)) for road in parts[0] for _, end in _directions(network, road)
    ]
    if table.at is not None:
        with located("at"):
            at = names.node(table.at)
        paths = [(roads, nodes) for roads, nodes in paths if nodes[0] == at]
    for step in range(1, len(parts)):
        paths = _continued(network, paths, parts[step], whole=step < len(parts) - 1)
        if not paths:
            pair = keys[step - 1][1], keys[step][1]
            at_node = table.at if step == 1 else None
            raise InputError(_why_no_turn(network, pair, parts[step - 1 : step + 1], at_node))
    for roads, nodes in paths:
        road_ids = tuple(network.road_ids[road] for road in roads)
        node_ids = tuple(network.node_ids[node] for node in nodes[:-1])
        yield Turn(road_ids, node_ids, table.ban, *_price(table))


def _continued(
    network: Network, paths: Sequence[_Path], parts: Sequence[int], *, whole: bool
) -> list[_Path]:
    """Return the paths that go on into one of a road's parts or, if `whole`, along several."""
    leaving: dict[int, list[tuple[int, int]]] = {}
    for road in parts:
        for start, end in _directions(network, road):
            leaving.setdefault(start, []).append((road, end))
    own = set(parts)
    found = [
        ((*roads, road), (*nodes, end))
        for roads, nodes in paths
        for road, end in leaving.get(nodes[-1], ())
        if road == roads[-1] or roads[-1] not in own  # a road into itself is only its U-turn
    ]
    for roads, nodes in found if whole else ():  # which grows as it is read
        onward = (step for step in leaving.get(nodes[-1], ()) if step[0] not in roads)
        found += [((*roads, road), (*nodes, end)) for road, end in onward]
        check_tally(len(found), MOST_TURNS, "turns")
    return list(dict.fromkeys(found))


def _directions(network: Network, road: int) -> list[tuple[int, int]]:
    start, end = network.road_ends[road]
    return [(start, end)] if network.roads[road].oneway else [(start, end), (end, start)]


def _why_no_turn(
    network: Network, pair: tuple[str, str], parts: Sequence[Sequence[int]], at: str | None
) -> str:
    first, second = (
        {network.node_ids[n] for r in own for n in network.road_ends[r]} for own in parts
    )
    shared, roads = first & second, f"roads {pair[0]!r} and {pair[1]!r}"
    if not shared:
        return f"{roads} do not meet"
    if at is not None and at not in shared:
        return f"{roads} meet at {', '.join(map(repr, sorted(shared)[:5]))}, not at {at!r}"
    return f"{roads} meet, but cannot be driven in this order; see which of them is one-way"
