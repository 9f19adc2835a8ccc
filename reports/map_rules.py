"""What `byway check` says of a network's turn restrictions, barriers and limits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from byway.reports.formatting import counted, some_of
from byway.sim.roads.network import Network
from byway.sim.roads.restrictions import NO_LIMITS


def count_rules(network: Network) -> dict[str, Any]:
    # A network of points makes its roads only when they are asked for.
    roads = network.roads if isinstance(network.roads, tuple) else ()
    own = roads[: len(roads) - len(network.faster_copies)]
    return {
        "restrictions": network.survey.restrictions,
        "conditional_restrictions": network.survey.conditional,
        "unusable_restrictions": dict(network.survey.unusable),
        "barriers": len(network.turn_rules.barriers),
        "limited_roads": sum(road.limits != NO_LIMITS for road in own),
        "unreadable_limits": list(network.survey.unreadable_limits),
    }


def describe_rules(summary: Mapping[str, Any]) -> Iterator[str]:
    if summary["restrictions"]:
        unusable, timed = summary["unusable_restrictions"], summary["conditional_restrictions"]
        yield (
            f"{counted(summary['restrictions'], 'turn restriction')} read, "
            f"of which {len(unusable):,} could not be used"
            + f"; {timed:,} with a time or other condition will always apply"
            * bool(timed)
        )
        relations = defaultdict(list)
        for relation, reason in unusable.items():
            relations[reason].append(relation)
        for reason, names in relations.items():
            yield f"  {reason}: relation{'s' * (len(names) > 1)} {some_of(names)}"
    if summary["barriers"]:
        yield f"{counted(summary['barriers'], 'barrier')} closed to some or all vehicles"
    if summary["limited_roads"]:
        yield f"{counted(summary['limited_roads'], 'road')} with a size or weight limit"
    if unreadable := summary["unreadable_limits"]:
        yield f"{counted(len(unreadable), 'limit')} could not be read: {some_of(unreadable)}"
