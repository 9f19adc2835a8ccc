"""What a replay's page shows besides its summary: one day's routes, and how well times agree."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from byway.reports.maps.build_map import survey_network
from byway.reports.maps.tracks import depots_of, tracks_of

if TYPE_CHECKING:
    from byway.reports.replay import Side

MOST_DOTS = 1200
_BINS = 30
_OUTLYING = 0.01  # of the errors at each end, which the outer bins take in


def replay_material(sides: Sequence["Side"], stops: pd.DataFrame) -> dict[str, Any]:
    """`sides` are those of the day that is shown."""
    material: dict[str, Any] = {"times": _times(stops), "sides": []}
    networks = {id(side.network): side.network for side in sides}
    surveyed = {key: survey_network(network) for key, network in networks.items()}
    for side in sides:
        atlas = surveyed[id(side.network)]
        tracks = [track.model_dump() for track in tracks_of(atlas, side.trace, side.stop_of)]
        material["sides"].append({"policy": side.policy, "tracks": tracks})
        if "atlas" not in material:
            material["atlas"] = atlas.model_dump() | {"depots": depots_of(side.trace)}
            material["clock"] = side.trace[0]["type"] != "day" or "clock" in side.trace[0]
    return material


def _times(stops: pd.DataFrame) -> dict[str, Any] | None:
    """Times from a pace that was fitted to other vehicles are the fairer test, if there are any."""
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
