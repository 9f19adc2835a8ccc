"""Whether each vehicle could have made its moves, at those costs and times."""

from collections.abc import Iterator
from math import inf

from byway.events.task import Task
from byway.events.trace import MOVE_TYPES, Record
from byway.sim.audit import pricing
from byway.sim.audit.ground_truth import GroundTruth, agree
from byway.sim.audit.loads import Carrier, Parcels
from byway.sim.audit.rules import hard_window
from byway.sim.fleet import Vehicle
from byway.sim.roads.network import Road

TRACKED_TYPES = (*MOVE_TYPES, "depot", "loaded", "wait", "dispatch")


class VehicleAudit:
    """Follows one vehicle through its records."""

    def __init__(self, truth: GroundTruth, vehicle: Vehicle, parcels: Parcels) -> None:
        self.vehicle = vehicle
        self.node = vehicle.start
        self.carrier = Carrier(vehicle, truth.model.cargo, parcels)
        self.has_moved = False
        self.has_served_on_trip = False
        self.trips = 0  # on which it served something
        self.last_move_ends = 0.0  # known beforehand, since a move is recorded only as it ends
        self.fuel = vehicle.tank
        self.load_cost_rates: dict[int, float] = {}  # of each laden drive, by the record's identity
        self._truth = truth
        self._has_left = False  # since it last unloaded
        self._free_at = 0.0
        self._ready_at = vehicle.shift[0]
        self._standing_until = 0.0
        self._is_paid_for = not vehicle.fixed_cost

    @property
    def load_cost_rate(self) -> float:
        return pricing.load_cost_per_length(self.vehicle, self.carrier.amounts)

    def follow(self, record: Record) -> Iterator[str]:
        """Take in the vehicle's next record, and say what is wrong with it."""
        kind, vehicle = record["type"], self.vehicle
        if kind in MOVE_TYPES:
            yield from self._move(record)
        elif kind == "dispatch":
            yield from _cost(record, 0.0 if self._is_paid_for else vehicle.fixed_cost)
            self._is_paid_for = True
        elif kind == "wait":
            yield from _cost(record, (record["t"] - record["start"]) * vehicle.profile.per_time)
            if record["start"] < self._free_at:
                yield "it begins before the vehicle is free"
            self._free_at = max(self._free_at, record["t"])
        elif self.node != vehicle.depot or record["t"] < self._free_at:
            yield "the vehicle is not at its depot"
        elif kind == "loaded":
            self._free_at = record["t"]
            if self._has_left and "cabins" in record:
                yield "the cabins are changed after the vehicle has left"
            yield from self.carrier.load(record)
        else:
            self.carrier.unload()
            self.has_served_on_trip = self._has_left = False
            self.fuel = vehicle.tank
            self._free_at, self._ready_at = record["t"], record["t"] + vehicle.reload_time

    def drop_goods_if_lost_at_depot(self, time: float) -> None:
        is_lost = self._truth.lost_at[self.vehicle.id] <= time
        if (
            is_lost
            and self.node == self.vehicle.depot
            and max(self._free_at, self.last_move_ends) <= time
        ):
            self.carrier.unload()

    def _move(self, record: Record) -> Iterator[str]:
        network = self._truth.model.network
        start, end = (network.node_index.get(record[key]) for key in ("from", "to"))
        if start is None or end is None:
            yield f"there is no such node as {record['from' if start is None else 'to']!r}"
            return
        if start != self.node:
            here = network.node_ids[self.node]
            yield f"it begins at {record['from']}, but the vehicle is at {here}"
        if record["start"] < self._free_at:
            yield f"it begins at {record['start']:.10g}, before the vehicle is free"
        yield from self._breakdowns(record)
        if record["type"] == "tow":
            yield from self._tow(record, start, end)
        else:
            if _is_before(record["start"], self._ready_at):
                yield f"the vehicle's shift or reloading keeps it in until {self._ready_at:.10g}"
            if not self._is_paid_for:
                yield "the vehicle's fixed cost has not been paid"
            yield from (self._drive if record["type"] == "drive" else self._serve)(
                record, start, end
            )
        self.node, self._free_at, self.has_moved = end, record["t"], True
        self._has_left = True

    def _breakdowns(self, record: Record) -> Iterator[str]:
        truth, began = self._truth, record["start"]
        if (record["type"] == "tow") != (truth.lost_at[self.vehicle.id] <= began):
            yield "the vehicle is not lost" if record["type"] == "tow" else "the vehicle is lost"
        if record["type"] == "tow":
            return
        repaired_at = self._standing_until
        for breakdown in truth.breakdowns[self.vehicle.id]:
            repair_time = breakdown.repair_time or 0.0
            if breakdown.at <= began:
                repaired_at = max(repaired_at, breakdown.at + repair_time)
            elif breakdown.at < record["t"]:
                self._standing_until = max(self._standing_until, record["t"] + repair_time)
                if truth.model.mid_road == "rewind":
                    yield "the vehicle broke down on the way, and was not put back"
        if _is_before(began, repaired_at):
            yield f"the vehicle is under repair until {repaired_at:.10g}"

    def _drive(self, record: Record, start: int, end: int) -> Iterator[str]:
        network = self._truth.model.network
        index = network.road_index.get(record["road"])
        if index is None:
            yield "there is no such road"
            return
        road, ends = network.roads[index], network.road_ends[index]
        if (start, end) != ends and (road.oneway or (end, start) != ends):
            yield f"road {road.id} does not lead from {record['from']} to {record['to']}"
        if load_cost_rate := self.load_cost_rate:
            self.load_cost_rates[id(record)] = load_cost_rate
        yield from self._use_of_road(record, index, None, load_cost_rate * road.length)

    def _serve(self, record: Record, start: int, end: int) -> Iterator[str]:
        truth, name, began = self._truth, record["task"], record["start"]
        if name not in truth.tasks or began < truth.added_at[name]:
            yield "there is no such task at that time"
            return
        for event in truth.withdrawals(name):
            if event.at <= began:
                yield f"the task is no longer wanted ({event.type} at {event.at:.10g})"
        task = truth.task_at(name, began)
        road = None if task.road is None else truth.model.network.roads[task.road]
        is_on_its_road = record.get("road") == (road and road.id)
        if (start, end) not in map(task.ends, task.directions) or not is_on_its_road:
            yield "that is not where the task is, or not a way that it can be served"
        load_cost = self.load_cost_rate * road.length if road else 0.0
        yield from self.carrier.serve(task, record)
        yield from self._limits(task, began)
        penalty = pricing.window_penalty(task, began)
        yield from self._use_of_road(record, task.road, task, penalty + load_cost)
        if task.terms.refuels:
            self.fuel = self.vehicle.tank
        elif _is_before(self.fuel, self.vehicle.reserve) and not self._may_be_homeward(began, road):
            yield f"it leaves fuel for {self.fuel:.10g}, which is less than the reserve"
        mood, told = pricing.satisfaction(task, began), record.get("satisfaction")
        if told is not None and not (
            type(told) in (int, float) and agree(told, -1 if mood is None else mood)
        ):
            yield f"the customer's satisfaction is {mood}, not {told}"

    def _may_be_homeward(self, began: float, road: Road | None) -> bool:
        """News can find it on its reserve, at a stop that takes no fuel."""
        has_had_news = any(event.at <= began for event in self._truth.events)
        return has_had_news and not (road and road.length)

    def _limits(self, task: Task, began: float) -> Iterator[str]:
        opens, closes = hard_window(task)
        if _is_before(began, opens) or _is_before(closes, began):
            yield f"it begins at {began:.10g}, outside the task's window"
        if _is_before(self.vehicle.shift[1], began):
            yield "the vehicle's shift is over"
        self.trips += not self.has_served_on_trip
        self.has_served_on_trip = True
        if self.trips > self.vehicle.max_trips:
            yield f"it is on trip {self.trips}, but may make only {self.vehicle.max_trips:g}"

    def _tow(self, record: Record, start: int, end: int) -> Iterator[str]:
        if end != self.vehicle.depot:
            yield "it does not end at the depot"
        routes = self._truth.routes(self.vehicle.profile)
        yield from _figures(record, *routes.cost_and_time(start, end, record["start"]))

    def _use_of_road(
        self, record: Record, road: int | None, task: Task | None, surcharge: float
    ) -> Iterator[str]:
        truth, began, traffic = self._truth, record["start"], 1.0
        if road is not None:
            if truth.roads.is_closed(road, began):
                yield f"road {truth.model.network.road_ids[road]} is closed"
            traffic = truth.roads.factor(road, began)
            if self.fuel < inf:
                self.fuel -= truth.model.network.roads[road].length
                yield from ["the vehicle has run dry"] * _is_before(self.fuel, 0.0)
        cost, time = truth.cost_and_time(self.vehicle.profile, road, task, began)
        yield from _figures(record, cost * traffic + surcharge, time * traffic)


def _is_before(time: float, other: float) -> bool:
    return time < other and not agree(time, other)


def _cost(record: Record, cost: float) -> Iterator[str]:
    if not agree(record["cost"], cost):
        yield f"it costs {cost:.10g}, not {record['cost']:.10g}"


def _figures(record: Record, cost: float, time: float) -> Iterator[str]:
    yield from _cost(record, cost)
    if not agree(record["t"], record["start"] + time):
        yield f"it takes {time:.10g}, not {record['t'] - record['start']:.10g}"
