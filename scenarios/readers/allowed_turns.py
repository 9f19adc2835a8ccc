"""Turn rules from a file that lists the turns allowed, so that all others are banned."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from byway.scenarios.readers.keyword_file import BenchmarkTurn
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import Turn
from byway.support.errors import InputError
from byway.support.limits import MOST_TURNS, check_count


class PossibleTurn(NamedTuple):
    """Two roads that can be driven in a row, and the three nodes that they join."""

    roads: tuple[str, str]
    nodes: tuple[str, str, str]

    def banned(self) -> Turn:
        return Turn(self.roads, self.nodes[1:2], ban=True)


def possible_turns(network: Network) -> Iterator[PossibleTurn]:
    into: dict[str, dict[str, str]] = defaultdict(dict)  # by node and road, the road's other end
    out_of: dict[str, dict[str, str]] = defaultdict(dict)
    for road in network.roads:
        for start, end in [(road.start, road.end), (road.end, road.start)][: 2 - road.oneway]:
            into[end][road.id], out_of[start][road.id] = start, end
    check_count(sum(len(into[node]) * len(out_of[node]) for node in into), MOST_TURNS, "turns")
    for node, arriving in into.items():
        for first, before in arriving.items():
            for second, after in out_of[node].items():
                yield PossibleTurn((first, second), (before, node, after))


def priced_turns(network: Network, listed: Sequence[BenchmarkTurn]) -> tuple[Turn, ...]:
    """Return the turns that are not free. One listed by its nodes holds for parallel roads too."""
    by_nodes: dict[tuple[str, str, str], BenchmarkTurn] = {}
    for turn in listed:
        if (first := by_nodes.setdefault(turn.nodes, turn)).cost != turn.cost:
            raise InputError(
                f"line {turn.line}: duplicate turn {'-'.join(turn.nodes)}; "
                f"line {first.line} has it at another cost"
            )
    turns, unused = [], dict(by_nodes)
    for possible in possible_turns(network):
        unused.pop(possible.nodes, None)
        if possible.nodes not in by_nodes:
            turns.append(possible.banned())
        elif cost := by_nodes[possible.nodes].cost:
            turns.append(Turn(possible.roads, possible.nodes[1:2], cost=cost, time=cost))
    for line, (before, at, after), _ in unused.values():
        raise InputError(f"line {line}: no roads lead from node {before} through {at} to {after}")
    return tuple(turns)
