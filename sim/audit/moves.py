"""Whether each vehicle could have made its moves, at those costs and times."""

from collections.abc import Iterator
from dataclasses import dataclass

from byway.events.trace import Record
from byway.sim.audit.facts import Facts, agree


@dataclass
class Track:
    """Follows one vehicle through its records."""

    facts: Facts
    vehicle: str
    node: int
    free_at: float = 0.0
    standing_until: float = 0.0
    load: float = 0.0

    def follow(self, record: Record) -> Iterator[str]:
        """Take in the vehicle's next drive, serve, tow or depot record, and say what is wrong."""
        network = self.facts.model.network
        if record["type"] == "depot":
            if self.node != self.facts.model.fleet.depot or record["t"] < self.free_at:
                yield "the vehicle is not at its depot"
            self.load, self.free_at = 0.0, max(self.free_at, record["t"])
            return
        start, end = (network.node_index.get(record[key]) for key in ("from", "to"))
        if start is None or end is None:
            yield f"there is no such node as {record['from' if start is None else 'to']!r}"
            return
        if start != self.node:
            here = network.node_ids[self.node]
            yield f"it begins at {record['from']}, but the vehicle is at {here}"
        if record["start"] < self.free_at:
            yield f"it begins at {record['start']:.10g}, before the vehicle is free"
        yield from self._breakdowns(record)
        check = {"drive": self._drive, "serve": self._serve, "tow": self._tow}[record["type"]]
        yield from check(record, start, end)
        self.node, self.free_at = end, record["t"]

    def _breakdowns(self, record: Record) -> Iterator[str]:
        facts, began = self.facts, record["start"]
        if (record["type"] == "tow") != (facts.lost_at[self.vehicle] <= began):
            yield "the vehicle is not lost" if record["type"] == "tow" else "the vehicle is lost"
        if record["type"] == "tow":
            return
        repaired_at = self.standing_until
        for breakdown in facts.breakdowns[self.vehicle]:
            repair_time = breakdown.repair_time or 0.0
            if breakdown.at <= began:
                repaired_at = max(repaired_at, breakdown.at + repair_time)
            elif breakdown.at < record["t"]:
                self.standing_until = max(self.standing_until, record["t"] + repair_time)
                if facts.model.mid_road == "rewind":
                    yield "the vehicle broke down on the way, and was not put back"
        if began < repaired_at and not agree(began, repaired_at):
            yield f"the vehicle is under repair until {repaired_at:.10g}"

    def _drive(self, record: Record, start: int, end: int) -> Iterator[str]:
        network = self.facts.model.network
        index = network.road_index.get(record["road"])
        if index is None:
            yield "there is no such road"
            return
        road, ends = network.roads[index], network.road_ends[index]
        if (start, end) != ends and (road.oneway or (end, start) != ends):
            yield f"road {road.id} does not lead from {record['from']} to {record['to']}"
        yield from self._use_of_road(record, index, road.cost, road.time)

    def _serve(self, record: Record, start: int, end: int) -> Iterator[str]:
        facts, name, began = self.facts, record["task"], record["start"]
        if name not in facts.tasks or began < facts.added_at[name]:
            yield "there is no such task at that time"
            return
        for event in facts.withdrawals(name):
            if event.at <= began:
                yield f"the task is no longer wanted ({event.type} at {event.at:.10g})"
        task = facts.task_at(name, began)
        road = None if task.road is None else facts.model.network.road_ids[task.road]
        if (start, end) not in map(task.ends, task.directions) or record.get("road") != road:
            yield "that is not where the task is, or not a way that it can be served"
        self.load += task.demand
        capacity = facts.model.fleet.capacity
        if self.load > capacity * (1 + 1e-9):
            yield f"the trip's demand comes to {self.load:g}, over the capacity of {capacity:g}"
        aboard = capacity - self.load if facts.model.cargo == "bulk" else self.load
        if "load" in record and not (
            type(record["load"]) in (int, float) and agree(record["load"], aboard)
        ):
            yield f"it leaves {aboard:g} aboard, not {record['load']}"
        yield from self._use_of_road(record, task.road, task.service_cost, task.service_time)

    def _tow(self, record: Record, start: int, end: int) -> Iterator[str]:
        if end != self.facts.model.fleet.depot:
            yield "it does not end at the depot"
        yield from _figures(record, *self.facts.roads.cheapest_path(start, end, record["start"]))

    def _use_of_road(
        self, record: Record, road: int | None, cost: float, time: float
    ) -> Iterator[str]:
        facts, began = self.facts, record["start"]
        if road is not None:
            if facts.roads.is_closed(road, began):
                yield f"road {facts.model.network.road_ids[road]} is closed"
            factor = facts.roads.factor(road, began)
            cost, time = cost * factor, time * factor * facts.model.delay(facts.seed, road, began)
        yield from _figures(record, cost, time)


def _figures(record: Record, cost: float, time: float) -> Iterator[str]:
    if not agree(record["cost"], cost):
        yield f"it costs {cost:.10g}, not {record['cost']:.10g}"
    if not agree(record["t"], record["start"] + time):
        yield f"it takes {time:.10g}, not {record['t'] - record['start']:.10g}"
