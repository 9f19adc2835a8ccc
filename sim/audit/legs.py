"""Whether vehicles took the cheapest open paths."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from byway.events.trace import MOVE_TYPES, Record
from byway.sim.audit.facts import Facts, about


def check_legs(facts: Facts, trace: Sequence[Record]) -> Iterator[str]:
    """Only for a trace whose moves are each known to be legal."""
    node = facts.model.network.node_index
    for leg in sorted(_legs(trace), key=lambda leg: leg[0]["start"]):
        source, target = leg[0]["from"], leg[-1]["to"]
        paid, began = _expected_cost(facts, leg), leg[0]["start"]
        routes = facts.routes(facts.model.fleet[leg[0]["vehicle"]].profile)
        cheapest = routes.cost(node[source], node[target], began, limit=paid)
        if facts.model.network.direct and len(leg) > 1:
            yield f"{about(leg[0])}: it passes through {leg[0]['to']}, on a direct network"
        elif cheapest < paid * (1 - 1e-9) - 1e-6:
            yield (
                f"{about(leg[-1])}: it paid {paid:.10g} from {source} to {target}, "
                f"where a path costs {cheapest:.10g}"
            )


def _expected_cost(facts: Facts, leg: list[Record]) -> float:
    """Without the price of any delays, which nobody could foresee."""
    network, profile = facts.model.network, facts.model.fleet[leg[0]["vehicle"]].profile
    roads = [(network.road_index[drive["road"]], drive["start"]) for drive in leg]
    return sum(profile.driving(network.roads[r])[0] * facts.roads.factor(r, t) for r, t in roads)


def _legs(trace: Sequence[Record]) -> list[list[Record]]:
    """Runs of driving during which nothing happened that could turn a vehicle round."""
    news = [
        r["t"]
        for r in trace
        if r["type"] not in (*MOVE_TYPES, "depot", "repair", "loaded", "dispatch")
    ]
    legs: list[list[Record]] = []
    current: dict[str, list[Record]] = {}
    for record in trace:
        if record["type"] == "drive":
            leg = current.get(record["vehicle"])
            if not leg or _interrupted(news, leg[-1]["start"], record["start"]):
                leg = current[record["vehicle"]] = []
                legs.append(leg)
            leg.append(record)
        elif record["type"] in ("serve", "depot", "wait"):
            current.pop(record["vehicle"], None)
    return legs


def _interrupted(news: list[float], since: float, until: float) -> bool:
    """Both ends count, since moves that take no time let news follow a departure at one instant."""
    latest = bisect_right(news, until)
    return latest > 0 and news[latest - 1] >= since
