"""A replay's page data: one day's routes, and the simulated against the logged times."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from byway.reports.maps.build_map import map_of_network
from byway.reports.maps.tracks import depots_of, tracks_of
from byway.reports.replay_sides import ReplaySide

MOST_DOTS = 1200
_BINS = 30
_OUTLYING = 0.01  # of the errors at each end, which the outer bins take in


def replay_page_data(sides: Sequence[ReplaySide], stops: pd.DataFrame) -> dict[str, Any]:
    """Return the page data. `sides` are those of the day that is shown."""
    page_data: dict[str, Any] = {"times": _times(stops), "sides": []}
    networks = {id(side.network): side.network for side in sides}
    maps = {key: map_of_network(network) for key, network in networks.items()}
    for side in sides:
        map_data = maps[id(side.network)]
        tracks = [track.model_dump() for track in tracks_of(map_data, side.trace, side.stop_of)]
        page_data["sides"].append({"policy": side.policy, "tracks": tracks})
        if "atlas" not in page_data:
            page_data["atlas"] = map_data.model_dump() | {"depots": depots_of(side.trace)}
            page_data["clock"] = side.trace[0]["type"] != "day" or "clock" in side.trace[0]
    return page_data


def _times(stops: pd.DataFrame) -> dict[str, Any] | None:
    """Return a scatter and a histogram of time errors, from held-out vehicles if there are any."""
    column = "held_out" if stops["held_out"].notna().any() else "simulated"
    pairs = stops[["logged", column]].dropna().to_numpy(float)
    if not len(pairs):
        return None
    errors = pairs[:, 1] - pairs[:, 0]
    reach = max(1.0, *abs(np.quantile(errors, [_OUTLYING, 1 - _OUTLYING])))
    counts, edges = np.histogram(errors.clip(-reach, reach), _BINS, (-reach, reach))
    return {
        "held_out": column == "held_out",
        "stops": len(pairs),
        "pairs": pairs[:: -(-len(pairs) // MOST_DOTS)].round(2).tolist(),
        "edges": edges.tolist(),
        "counts": counts.tolist(),
    }
