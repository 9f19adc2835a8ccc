"""The engine beside bare SimPy and dvrpsim, and the update of shortest paths beside SciPy."""

import logging
import random
from collections.abc import Callable, Iterator
from statistics import median
from time import perf_counter
from typing import Any

import dvrpsim
import numpy as np
import simpy

import byway
from byway.sim.engine.day import play_day
from byway.sim.fleet import Profile
from byway.sim.planning.desk import Desk
from byway.sim.roads.roads import Roads
from byway.sim.roads.sparse import SparseGraph
from day import disrupted_day
from harness import data_folder, print_table

REPEATS, TIMEOUTS, CLOSURES = 9, 20_000, 40
VEHICLES, ORDERS_EACH = 20, 20


def seconds(job: Callable[[], object]) -> float:
    began = perf_counter()
    job()
    return perf_counter() - began


def bare_timeouts() -> int:
    clock = simpy.Environment()
    clock.process(clock.timeout(1) for _ in range(TIMEOUTS))
    clock.run()
    return TIMEOUTS


def in_timeouts(name: str, play: Callable[[], int]) -> list[object]:
    """`play` returns its number of records. The two are timed in turn, so that drift cancels."""
    records = play()
    pairs = [(seconds(play), seconds(bare_timeouts) / TIMEOUTS) for _ in range(REPEATS)]
    day, ratio = median(d for d, _ in pairs), median(d / records / bare for d, bare in pairs)
    return [name, f"{records:,}", f"{1000 * day:.0f}", f"{ratio:.0f}"]


def stick(given: dict[str, Any]) -> Callable[[], int]:
    scenario = byway.load(given)

    def play() -> int:
        trace = play_day(scenario.model, scenario.morning, scenario.policy("stick"), Desk(0))
        return sum(record["type"] in ("drive", "serve") for record in trace)

    return play


class Peer(dvrpsim.Model):
    """Each vehicle is told once to take its orders from one place to the next, with no events."""

    def on_simulation_start(self) -> None:
        super().on_simulation_start()
        self.env.process(self._plan_once())

    def _plan_once(self) -> Iterator[simpy.Event]:
        yield self.env.timeout(1)  # by when the orders are in
        self.request_for_routing()

    def routing_callback(self) -> dict[str, Any]:
        def visits(vehicle: int) -> Iterator[dict[str, Any]]:
            for stop in range(ORDERS_EACH + 1):
                yield {
                    "location": str(stop),
                    "pickup_list": [f"{vehicle}/{stop}"] * (stop < ORDERS_EACH),
                    "delivery_list": [f"{vehicle}/{stop - 1}"] * (stop > 0),
                }

        return {
            "orders": {order.id: {"status": "accepted"} for order in self.open_orders},
            "vehicles": {str(v): {"next_visits": list(visits(v))} for v in range(VEHICLES)},
        }


class Van(dvrpsim.Vehicle):
    def travel_time(self, origin: object, destination: object) -> float:
        return 1 + int(self.id) / 100


def peer_day() -> int:
    model, places = Peer(), [dvrpsim.Location(str(stop)) for stop in range(ORDERS_EACH + 1)]
    for place in places:
        model.add_location(place)
    for vehicle in range(VEHICLES):
        van = Van(str(vehicle))
        van.initial_location = places[0]
        model.add_vehicle(van)
        for stop in range(ORDERS_EACH):
            order = dvrpsim.Order(f"{vehicle}/{stop}")
            order.pickup_location, order.delivery_location = places[stop : stop + 2]
            order.delivery_duration = 1
            model.request_order(order)
    model.run()
    assert len(list(model.delivered_orders)) == VEHICLES * ORDERS_EACH
    return 2 * VEHICLES * (ORDERS_EACH + 1)


def engines() -> Iterator[list[object]]:
    for name in ("egl-g1-A.dat", "Hefei-10.txt"):
        day = disrupted_day(data_folder() / "carp" / name, 20)
        events = [
            event for event in day["events"] if event["type"] not in ("task_added", "breakdown")
        ]
        yield in_timeouts(f"{name[:-4]}, 20 events", stick(day))
        yield in_timeouts(
            f"{name[:-4]}, the {len(events)} that need no replan", stick(day | {"events": events})
        )
    logging.disable()
    yield in_timeouts("dvrpsim, with no roads, events or log", peer_day)


def shortest_paths() -> Iterator[list[object]]:
    network = byway.load(data_folder() / "carp/Beijing-10.txt").model.network
    roads, nodes = Roads(network), list(range(len(network.node_ids)))
    paths = roads.paths(Profile())
    graph = SparseGraph(len(nodes), network.arcs, network.road_figures[0])
    assert np.array_equal(paths.table(nodes).cost, graph.out_of_each(nodes))
    afresh = median(seconds(lambda: graph.out_of_each(nodes)) for _ in range(3))
    times: dict[bool, list[float]] = {True: [], False: []}
    for road in random.Random(0).sample(range(len(network.roads)), CLOSURES):
        for closed in times:
            roads.set_closed(road, closed)
            times[closed].append(seconds(lambda: paths.table(nodes)))
    for closed, taken in times.items():
        figures = median(taken), max(taken), afresh
        shown = [f"{1000 * figure:.0f}" for figure in figures]
        yield ["Closure" if closed else "Reopening", *shown, f"{afresh / median(taken):.0f}"]


if __name__ == "__main__":
    print_table(["Day", "Records", "Milliseconds", "Timeouts a record"], engines())
    print_table(
        ["Update", "Median ms", "Longest ms", "SciPy ms", "Times as fast"], shortest_paths()
    )
