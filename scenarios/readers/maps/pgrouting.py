"""The conventions of pgRouting's edge tables, and of osm2pgrouting and osm2po, which fill them."""

from collections.abc import Collection, Mapping

_PROHIBITIVE = 1e6  # osm2po, and tables made for pgRouting 1, bar a direction with this cost
# osm2pgrouting's `tag_id` in its mapconfig.xml. Its configuration for cars stops at 117.
_PATHS = {*range(113, 123), *range(301, 306)}
_LAST_FOR_CARS = 117


def direction(figures: Mapping[str, float], stated: int) -> int | None:
    """Return 1, -1 or 0 as an edge's costs allow, or None if they bar both directions."""
    forward, backward = figures.get("cost", 0.0), figures["reverse_cost"]
    is_open = [
        cost >= 0 and not (cost >= _PROHIBITIVE and cost >= 1000 * other >= 0)
        for cost, other in ((forward, backward), (backward, forward))
    ]
    if all(is_open):
        return stated
    return is_open[0] - is_open[1] if any(is_open) else None


def path_tags(tag_ids: Collection[str]) -> set[str]:
    """Return those of a table's `tag_id`s that stand for footways, tracks and the like."""
    numbers = {int(tag) for tag in tag_ids if tag.isdecimal() and len(tag) == 3}
    if max(numbers, default=0) <= _LAST_FOR_CARS:
        return set()
    return set(map(str, numbers & _PATHS))
