"""A network with other roads in place of its own, and its turn rules carried over."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product

from byway.sim.roads.network import Network, Road
from byway.sim.roads.restrictions import Turn

Parts = Mapping[str, Sequence[Road]]  # for each road that is split, from its start to its end


def with_roads(network: Network, roads: Sequence[Road]) -> Network:
    """Return a network of `roads`, which is otherwise the same. New nodes are on their geometry."""
    points = dict(zip(network.node_ids, network.coordinates or (), strict=False))
    points |= {r.start: r.geometry[0] for r in roads if r.start not in network.node_index}
    other = Network(
        roads,
        points or network.node_ids,
        points,
        geographic=network.geographic,
        credit=network.credit,
        direct=network.direct,
    )
    other.turn_rules, other.survey = network.turn_rules, network.survey
    other.parts = dict(network.parts)
    return other


def with_parts(network: Network, parts: Parts) -> Network:
    """Return the network with roads split. Old nodes and unsplit roads keep their indices."""
    roads = list(network.roads)
    for road, (first, *rest) in parts.items():
        roads[network.road_index[road]] = first
        roads += rest
    other = with_roads(network, roads)
    turns = tuple(each for turn in network.turn_rules.turns for each in _on_parts(turn, parts))
    other.turn_rules = replace(network.turn_rules, turns=turns)
    names = {road: tuple(part.id for part in each) for road, each in parts.items()}
    # A road comes after those of its parts that were split again.
    other.parts = names | {
        road: tuple(name for part in earlier for name in names.get(part, [part]))
        for road, earlier in network.parts.items()
    }
    return other


def _on_parts(turn: Turn, parts: Parts) -> Iterator[Turn]:
    """Yield the turn along the parts of its roads; several, if a loop meets it at both ends."""
    if parts.keys().isdisjoint(turn.roads):
        yield turn
        return
    choices = []
    for road, entry, leaving in zip(
        turn.roads, (None, *turn.nodes), (*turn.nodes, None), strict=True
    ):
        whole = [[(road, leaving)]]
        choices.append(list(_passes(parts[road], entry, leaving)) if road in parts else whole)
    for choice in product(*choices):
        roads, nodes = zip(*chain(*choice), strict=True)
        yield turn._replace(roads=roads, nodes=nodes[:-1])


def _passes(
    parts: Sequence[Road], entry: str | None, leaving: str | None
) -> Iterator[list[tuple[str, str | None]]]:
    """Yield each way that a turn drives a split road: its parts, each with the node after it."""
    ways: list[tuple[str, list[tuple[str, str | None]]]]
    ways = [(parts[0].start, [(part.id, part.end) for part in parts])]
    if not parts[0].oneway:
        ways.append((parts[-1].end, [(part.id, part.start) for part in reversed(parts)]))
    for start, steps in ways:
        if entry in (None, start) and leaving in (None, steps[-1][1]):
            yield steps[-1:] if entry is None else steps[:1] if leaving is None else steps
