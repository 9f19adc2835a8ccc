"""The engine beside bare SimPy and dvrpsim, and the update of shortest paths beside SciPy."""

import logging
import random
from collections.abc import Callable, Iterator
from contextlib import chdir
from functools import partial
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

import dvrpsim
import numpy as np
import simpy

import byway
from byway.sim.engine.simulation import Engine
from byway.sim.fleet import Profile
from byway.sim.roads.sparse import SparseGraph
from byway.sim.roads.state import LiveNetwork
from day import disrupted_day
from harness import SEEDS, data_folder, print_table

REPLANNED = ("task_added", "breakdown")
REPEATS, TIMEOUTS, CLOSURES = 5, 20_000, 40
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


def in_timeouts(play: Callable[[], int]) -> float:
    """`play` returns its number of records. The two are timed in turn, so that drift cancels."""
    records = play()
    return median(
        seconds(play) / records / (seconds(bare_timeouts) / TIMEOUTS) for _ in range(REPEATS)
    )


def stick(given: dict[str, Any]) -> tuple[float, float]:
    """On a network that has to be prepared afresh, and on one that has had a day already."""
    scenario = byway.load(given)

    def play() -> int:
        trace = Engine(scenario.model, scenario.initial_plan, scenario.policy("stick"), 0).run()
        return sum(record["type"] in ("drive", "serve") for record in trace)

    def play_afresh() -> int:
        scenario.model.network.kept.clear()
        return play()

    return in_timeouts(play_afresh), in_timeouts(play)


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
        days = [disrupted_day(data_folder() / "carp" / name, 20, seed) for seed in SEEDS]
        for about, left_out in (("20 events", ()), ("the 14 that need no replan", REPLANNED)):
            kept = (
                [event for event in day["events"] if event["type"] not in left_out] for day in days
            )
            ratios = [stick(day | {"events": own}) for day, own in zip(days, kept, strict=True)]
            yield [f"{name[:-4]}, {about}", *(f"{mean:.0f}" for mean in np.mean(ratios, axis=0))]
    logging.disable()
    with TemporaryDirectory() as scratch, chdir(scratch):  # it makes a log file wherever it runs
        yield ["dvrpsim, with no roads, events or log", f"{in_timeouts(peer_day):.0f}", ""]


def shortest_paths() -> Iterator[list[object]]:
    network = byway.load(data_folder() / "carp/Beijing-10.txt").model.network
    roads, nodes = LiveNetwork(network), list(range(len(network.node_ids)))
    paths = roads.paths(Profile())
    graph = SparseGraph(len(nodes), network.arcs, network.road_figures[0])
    paths.table(nodes)

    def update(road: int, closed: bool) -> None:
        roads.set_closed(road, closed)
        paths.table(nodes)

    afresh = median(seconds(lambda: graph.out_of_each(nodes)) for _ in range(3))
    times: dict[bool, list[float]] = {True: [], False: []}
    for road in random.Random(0).sample(range(len(network.roads)), CLOSURES):
        for closed in times:
            times[closed].append(seconds(partial(update, road, closed)))
    assert np.array_equal(paths.table(nodes).cost, graph.out_of_each(nodes))
    for closed, taken in times.items():
        figures = median(taken), max(taken), afresh
        shown = [f"{1000 * figure:.0f}" for figure in figures]
        yield ["Closure" if closed else "Reopening", *shown, f"{afresh / median(taken):.0f}"]


if __name__ == "__main__":
    print_table(["Day", "First day", "Later day"], engines())
    print_table(
        ["Update", "Median ms", "Longest ms", "SciPy ms", "Times as fast"], shortest_paths()
    )
