"""Gathering a day's route sheets, while its scenario is at hand."""

from collections.abc import Sequence

import numpy as np

from byway.events.trace import Record
from byway.events.types import EVENT_TYPES
from byway.reports.formatting import figure, with_unit
from byway.reports.names import Phrasing
from byway.reports.result import Json
from byway.reports.saving.page_data import has_kilometres
from byway.reports.sheets.sheet import RouteSheet, RouteSheets
from byway.reports.sheets.steps import sheets_of
from byway.reports.unserved import with_reasons
from byway.sim.model import Model
from byway.sim.roads.geo import Point
from byway.sim.roads.network import Network

MOST_ROADS = 20_000  # drawn behind the routes; the nearest are kept
MARGIN = 0.5  # of the routes' extent


def gather_sheets(
    model: Model, trace: Sequence[Record], phrasing: Phrasing, summary: Json
) -> RouteSheets:
    network = model.network
    notes = {
        place["name"]: f"{with_unit(figure(place['distance']), place['unit'])} from the road"
        for place in summary["moved"]
    }
    sheets = list(sheets_of(model, trace, phrasing, notes))
    left = {record["task"]: record["reason"] for record in trace if record["type"] == "unserved"}
    return RouteSheets(
        sheets,
        _roads_around(network, sheets),
        network.geographic,
        has_kilometres(network),
        network.credit,
        phrasing.time,
        model.clock,
        model.has_random_moves or any(record["type"] in EVENT_TYPES for record in trace),
        with_reasons(summary["unserved"] | left, phrasing.names),
    )


def _roads_around(network: Network, sheets: Sequence[RouteSheet]) -> list[Sequence[Point]]:
    points = np.array([point for sheet in sheets for step in sheet.steps for point in step.line])
    if network.direct or not network.coordinates or not len(points):
        return []
    low, high, nodes = points.min(axis=0), points.max(axis=0), network.coordinates
    beyond = np.maximum(low - nodes, nodes - high).max(axis=1)
    away = beyond[np.array(network.road_ends, dtype=np.int64).reshape(-1, 2)].min(axis=1)
    nearest = away.argsort(kind="stable")[:MOST_ROADS]
    return [
        network.roads[road].geometry or [nodes[end] for end in network.road_ends[road]]
        for road in nearest[away[nearest] <= MARGIN * (high - low).max()].tolist()
    ]
