"""Makes the example log: three simulated days of a parcel firm in Wendle Cross.

To make it again: python -m byway.scenarios.examples.vans
"""

from collections.abc import Iterator
from datetime import datetime, timedelta
from math import atan2
from typing import Any

from byway.events.streams import Span, Stream
from byway.events.trace import Record
from byway.scenarios.examples import EXAMPLE_LOGS
from byway.scenarios.load import load_scenario, read_network
from byway.sim.engine.simulation import Engine
from byway.sim.policies.stick import Stick

LOG, TOWN = EXAMPLE_LOGS["vans"]
DEPOT, VANS, STOPS_PER_VAN = "station/mill", ("Van A", "Van B", "Van C", "Van D"), 18
EVENTS: dict[str, list[dict[str, Any]]] = {
    "2026-03-16": [],
    "2026-03-17": [{"at": "08:50", "type": "breakdown", "vehicle": "Van C", "repair_time": 25}],
    "2026-03-18": [
        {"at": "08:20", "type": "road_closed", "road": "high-bridge", "until": "09:40"},
        {"at": "09:05", "type": "breakdown", "vehicle": "Van B", "repair_time": 40},
    ],
}


def _scenario(date: str, extra_stops: int) -> dict[str, Any]:
    """Each van gets a slice of the town, which it sweeps in order of bearing from the centre."""
    network, draw = read_network(TOWN, None).network, Stream(date)
    points = dict(zip(network.node_ids, network.coordinates or (), strict=True))
    count = len(VANS) * STOPS_PER_VAN + extra_stops
    nodes = [draw.branch(n).choice("node", sorted(points.keys() - {DEPOT})) for n in range(count)]
    nodes.sort(key=lambda node: atan2(points[node][1] - 1.6, points[node][0] - 2.4))
    tasks = [
        {
            "id": f"{date[-2:]}{number:03}",
            "node": node,
            "demand": own.choice("parcels", (1, 1, 1, 2, 3)),
            "service_time": round(own.within("minutes", Span(3, 5)), 1),
        }
        for number, node in enumerate(nodes, 1)
        for own in [draw.branch(number)]
    ]
    van = {"capacity": 45, "depot": DEPOT, "shift": ["08:00", "14:00"], "speed_factor": 0.8}
    return {
        "cargo": "parcels",
        "network": {"file": str(TOWN)},
        "fleet": [{"id": name, **van} for name in VANS],
        "tasks": tasks,
        "plan": {
            name: [task["id"] for n, task in enumerate(tasks) if n * len(VANS) // count == number]
            for number, name in enumerate(VANS)
        },
        "events": EVENTS[date],
        "hazards": [
            {"name": "refused", "type": "refusal", "probability": 0.05},
            {"type": "travel_time", "spread": 0.2},
        ],
    }


def _rows(date: str, number: int) -> Iterator[tuple[object, ...]]:
    given = _scenario(date, extra_stops=2 * number)
    scenario = load_scenario(given, {}, allow_code=False)
    network, tasks = scenario.model.network, {task["id"]: task for task in given["tasks"]}
    points = dict(zip(network.node_ids, network.coordinates or (), strict=True))
    assignments = scenario.initial_plan.schedule.assignments()

    def clock(minutes: float) -> str:
        return f"{datetime.fromisoformat(date) + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"

    def call(record: Record, at: float, outcome: str) -> tuple[object, ...]:
        task = tasks[record["task"]]
        place = points[task["node"]]
        return (
            clock(at),
            assignments[task["id"]],
            task["id"],
            outcome,
            *place,
            task["demand"],
            "",
            "",
        )

    yield from ((clock(480), van, "", "depot", *points[DEPOT], "", "", "") for van in VANS)
    for record in Engine(scenario.model, scenario.initial_plan, Stick(), number).run():
        when = clock(record["t"])
        match record["type"]:
            case "serve":
                yield call(record, record["start"], "delivered")
            case "refusal":
                yield call(record, record["t"], "refused")
            case "depot":
                yield when, record["vehicle"], "", "depot", *points[DEPOT], "", "", ""
            case "breakdown":
                yield when, record["vehicle"], "", "breakdown", *[""] * 4, record["repair_time"]
            case "road_closed" | "road_opened":
                yield when, "", "", record["type"].replace("_", " "), "", "", "", record["road"], ""


if __name__ == "__main__":
    rows = sorted(row for number, date in enumerate(EVENTS) for row in _rows(date, number))
    lines = [
        "A synthetic log: it was simulated by vans.py and no real van or customer is in it",
        "time,vehicle,order id,outcome,x,y,parcels,road,duration",
        *(",".join(map(str, row)) for row in rows),
    ]
    LOG.write_text("\n".join(lines) + "\n")
