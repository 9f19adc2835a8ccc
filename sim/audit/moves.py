"""Whether each vehicle could have made its moves, at those costs and times."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from byway.events.task import Task
from byway.events.trace import MOVE_TYPES, Record
from byway.sim.audit import pricing
from byway.sim.audit.clock_times import clock_time
from byway.sim.audit.ground_truth import GroundTruth
from byway.sim.audit.legs import DriveTerms
from byway.sim.audit.loads import Parcels, VehicleLoad
from byway.sim.audit.rules import RouteState, Step, agree, is_less
from byway.sim.audit.split_tasks import call_of
from byway.sim.audit.turns import Heading
from byway.sim.fleet import Vehicle
from byway.sim.roads.network import Road
from byway.sim.roads.restrictions import NO_LIMITS

VEHICLE_TYPES = (*MOVE_TYPES, "depot", "facility", "break", "loaded", "wait", "dispatch")


class _Turn(NamedTuple):
    """The turn with which a move begins."""

    heading: Heading = ()  # once the move is over
    cost: float = 0.0  # this and the time are at free flow
    time: float = 0.0
    clock_time: float = 0.0
    fault: str | None = None


NO_TURN = _Turn()


class VehicleAudit:
    """The audit of one vehicle's records, which it takes in order."""

    def __init__(self, truth: GroundTruth, vehicle: Vehicle, parcels: Parcels) -> None:
        self.vehicle = vehicle
        self.state = RouteState.initial(vehicle)
        self.steps: list[Step] = []
        self.load = VehicleLoad(vehicle, truth.model.cargo, parcels)
        self.last_move_ends = 0.0  # known beforehand, since a move is recorded only as it ends
        self.drive_terms: dict[int, DriveTerms] = {}  # unless plain, by the record's id()
        self._truth = truth
        self._network = truth.model.network
        graph = truth.turn_graph(vehicle.profile)
        self._turns = graph.turns if graph else None
        self._repaired_at = 0.0  # after a breakdown in mid-move
        self._is_paid_for = not vehicle.fixed_cost

    @property
    def load_cost_rate(self) -> float:
        return pricing.load_cost_per_length(self.vehicle, self.load.amounts)

    @property
    def path_load_cost_rate(self) -> float:
        """The rate that paths are chosen for: with speeds, that of an empty vehicle."""
        return 0.0 if self._network.speeds else self.load_cost_rate

    def follow(self, record: Record) -> Iterator[str]:
        """Take in the vehicle's next record, and yield what is wrong with it."""
        kind, vehicle, state = record["type"], self.vehicle, self.state
        if kind in MOVE_TYPES:
            yield from self._move(record)
        elif kind == "dispatch":
            yield from check_cost(record, 0.0 if self._is_paid_for else vehicle.fixed_cost)
            self._is_paid_for = True
        elif kind == "wait":
            duration = record["t"] - record["start"]
            yield from check_cost(record, duration * vehicle.profile.per_time)
            times = record["start"], record["t"]
            yield from self._advance(Step(kind, *times, state.node, heading=state.heading))
        elif kind == "facility":
            yield from self._call(record)
        elif kind == "break":
            yield from self._check_break(record)
        else:
            yield from self._at_depot(record)

    def _check_break(self, record: Record) -> Iterator[str]:
        is_here = self._network.node_ids[self.state.node] == record["node"]
        times = [self.state.hours.stopped_at, record["start"], record["end"], record["t"]]
        if not is_here or times != sorted(times):
            yield "the vehicle is not standing there then"

    def _at_depot(self, record: Record) -> Iterator[str]:
        state, vehicle = self.state, self.vehicle
        if state.node != vehicle.depot or record["t"] < state.free_at:
            yield "the vehicle is not at its depot"
        elif vehicle.facilities and self._has_moved() and not self._unloads_nothing():
            yield "the vehicle can unload and reload only at its facilities"
        elif record["type"] == "loaded":
            state.free_at = record["t"]
            if state.is_under_way and "cabins" in record:
                yield "the cabins are changed after the vehicle has left"
            yield from self.load.take_aboard(record)
        else:
            self.load.unload()
            yield from self._advance(Step("depot", record["t"], record["t"], state.node))

    def unload_if_lost_at_depot(self, time: float) -> None:
        since = max(self._truth.lost_at[self.vehicle.id], self.state.free_at, self.last_move_ends)
        if since <= time and self.state.node == self.vehicle.depot:
            self.load.unload()

    def _has_moved(self) -> bool:
        return any(step.type != "wait" for step in self.steps)

    def _unloads_nothing(self) -> bool:
        return self._truth.model.cargo == "collect" and self.load.is_empty()

    def _advance(self, step: Step) -> Iterator[str]:
        self.steps.append(step)
        truth = self._truth
        is_disturbed = truth.is_disturbed(step.end) or truth.has_queues
        return self.state.advance(
            step, is_disturbed=is_disturbed, is_delayed=truth.model.has_random_moves
        )

    def _call(self, record: Record) -> Iterator[str]:
        vehicle, state, start = self.vehicle, self.state, record["start"]
        facility = next((f for f in vehicle.facilities if f.id == record["facility"]), None)
        if facility is None:
            yield "that is not one of the vehicle's facilities"
            return
        if not facility.node == state.node == self._network.node_index.get(record["node"]):
            yield f"the vehicle is not at {facility.id}"
        # Whoever has joined the queue by closing time is served.
        joined = min(start, state.hours.stopped_at) if facility.bays < inf else start
        if is_less(start, facility.window[0]) or is_less(facility.window[1], joined):
            yield f"it is outside the hours of {facility.id}"
        if self._truth.facilities.is_closed(facility.id, start):
            yield f"{facility.id} is closed"
        yield from self._check_working(record)
        cost = facility.cost + facility.service_time * vehicle.profile.per_time
        yield from _check_figures(record, cost, facility.service_time)
        self.load.unload()
        yield from self.load.take_aboard(record)
        yield from self._advance(Step("facility", start, record["t"], state.node))

    def _move(self, record: Record) -> Iterator[str]:
        network, kind = self._network, record["type"]
        source, target = (network.node_index.get(record[key]) for key in ("from", "to"))
        if source is None or target is None:
            yield f"there is no such node as {record['from' if source is None else 'to']!r}"
            return
        if source != self.state.node:
            here = network.node_ids[self.state.node]
            yield f"it begins at {record['from']}, but the vehicle is at {here}"
        task, road = None, network.road_index.get(record["road"]) if kind == "drive" else None
        turn = NO_TURN
        if kind == "tow":
            yield from self._tow(record, source, target)
        else:
            yield from self._check_working(record)
            if road is not None:
                turn = self._turn(road, source, target, record["start"])
                yield from self._drive(record, road, (source, target), turn)
            elif kind == "drive":
                yield "there is no such road"
            elif task := self._truth.task_at(record["task"], record["start"]):
                road, task = task.road, call_of(task, record)
                turn = self._turn(road, source, target, record["start"])
                yield from self._serve(record, task, (source, target), turn)
            else:
                yield "there is no such task at that time"
        length = 0.0 if road is None else network.roads[road].length
        times, rest_time = (record["start"], record["t"]), record.get("rest_time", 0.0)
        yield from self._advance(
            Step(kind, *times, target, length, task, rest_time, turn.clock_time, turn.heading)
        )

    def _turn(self, road: int | None, source: int, target: int, start: float) -> _Turn:
        """Return the turn that begins a move. A move that is faulty otherwise has none."""
        turns, heading = self._turns, self.state.heading
        if turns is None or source != self.state.node:
            return NO_TURN
        if road is None:
            return _Turn(heading) if source == target else NO_TURN
        way = turns.junctions.way_from(road, source)
        if way is None or turns.junctions.ends[way][1] != target:
            return NO_TURN
        profile, bar = self.vehicle.profile, turns.bar(heading, way)
        fault = bar.reason if bar and self._truth.paths(profile).holds(bar, start) else None
        cost, time = turns.price(heading, way)
        by_clock = clock_time(self._network.speeds, road, start, time)
        paid = cost + profile.per_time * time
        return _Turn(turns.after(heading, way), paid, time, by_clock, fault)

    def _check_working(self, record: Record) -> Iterator[str]:
        truth, start = self._truth, record["start"]
        if not self._is_paid_for:
            yield "the vehicle's fixed cost has not been paid"
        if truth.lost_at[self.vehicle.id] <= start:
            yield "the vehicle is lost"
        repaired_at = self._repaired_at
        for breakdown in truth.breakdowns[self.vehicle.id]:
            repair_time = breakdown.repair_time or 0.0
            if breakdown.at <= start:
                repaired_at = max(repaired_at, breakdown.at + repair_time)
            elif breakdown.at < record["t"]:
                self._repaired_at = max(self._repaired_at, record["t"] + repair_time)
                if truth.model.mid_road == "rewind" and record["type"] != "facility":
                    yield "the vehicle broke down on the way, and was not put back"
        if is_less(start, repaired_at):
            yield f"the vehicle is under repair until {repaired_at:.10g}"

    def _drive(
        self, record: Record, index: int, ends: tuple[int, int], turn: _Turn
    ) -> Iterator[str]:
        road, forwards = self._network.roads[index], self._network.road_ends[index]
        if ends != forwards and (road.oneway or ends[::-1] != forwards):
            yield f"road {road.id} does not lead from {record['from']} to {record['to']}"
        rate = self.load_cost_rate
        if rate or turn.heading:
            before = self.state.heading
            terms = DriveTerms(self.path_load_cost_rate, before, turn.heading, turn.cost)
            self.drive_terms[id(record)] = terms
        yield from self._check_limits(road)
        yield from self._check_price(record, index, None, rate * road.length, turn)

    def _serve(
        self, record: Record, task: Task, ends: tuple[int, int], turn: _Turn
    ) -> Iterator[str]:
        start = record["start"]
        for event in self._truth.withdrawals(task.id):
            if event.at <= start:
                yield f"the task is no longer wanted ({event.type} at {event.at:.10g})"
        road = None if task.road is None else self._network.roads[task.road]
        is_on_its_road = record.get("road") == (road and road.id)
        if ends not in map(task.ends, task.directions) or not is_on_its_road:
            yield "that is not where the task is, or not a way that it can be served"
        if road:
            yield from self._check_limits(road)
        elif self._turns and not self._turns.may_stop(turn.heading, task):
            yield "the stop is on the other side of the road"
        load_cost = self.load_cost_rate * road.length if road else 0.0
        yield from self.load.serve(task, record)
        begins = start + turn.clock_time
        surcharge = pricing.window_penalty(task, begins) + load_cost
        yield from self._check_price(record, task.road, task, surcharge, turn)
        actual, recorded = pricing.satisfaction(task, begins), record.get("satisfaction")
        is_right = actual is not None and type(recorded) in (int, float)
        if recorded is not None and not (is_right and agree(recorded, actual or 0.0)):
            yield f"the customer's satisfaction is {actual}, not {recorded}"

    def _tow(self, record: Record, source: int, target: int) -> Iterator[str]:
        if record["start"] < self._truth.lost_at[self.vehicle.id]:
            yield "the vehicle is not lost"
        if target != self.vehicle.depot:
            yield "it does not end at the depot"
        paths = self._truth.paths(self.vehicle.profile)
        figures = paths.cost_and_time(source, paths.arrival(target), record["start"])
        yield from _check_figures(record, *figures)

    def _check_limits(self, road: Road) -> Iterator[str]:
        if road.limits != NO_LIMITS and not self.vehicle.profile.size.fits(road.limits):
            yield f"the vehicle is over the limits of road {road.id}"

    def _check_price(
        self, record: Record, road: int | None, task: Task | None, surcharge: float, turn: _Turn
    ) -> Iterator[str]:
        truth, start = self._truth, record["start"]
        if truth.roads.is_closed(road, start):
            yield f"road {record.get('road')} is closed"
        traffic = truth.roads.factor(road, start)
        cost, time = truth.cost_and_time(self.vehicle.profile, road, task, start)
        cost, time = cost * traffic + surcharge + turn.cost, time * traffic + turn.time
        if speeds := self._network.speeds:
            free_flow, time = time, clock_time(speeds, road, start, time)
            cost += self.vehicle.profile.per_time * (time - free_flow)
        yield from _check_figures(record, cost, time)
        if turn is not NO_TURN or "turn_cost" in record or "turn_time" in record:
            yield from _check_turn(record, turn, self.vehicle.profile.per_time)


def _check_turn(record: Record, turn: _Turn, per_time: float) -> Iterator[str]:
    if turn.fault:
        yield f"{turn.fault} at {record['from']}"
    paid = turn.cost + per_time * (turn.clock_time - turn.time)
    for key, figure in (("turn_cost", paid), ("turn_time", turn.clock_time)):
        if not agree(recorded := record.get(key, 0.0), figure):
            yield f"its {key} is {figure:.10g}, not {recorded:.10g}"


def check_cost(record: Record, cost: float) -> Iterator[str]:
    if not agree(record["cost"], cost):
        yield f"it costs {cost:.10g}, not {record['cost']:.10g}"


def _check_figures(record: Record, cost: float, time: float) -> Iterator[str]:
    yield from check_cost(record, cost)
    time += record.get("rest_time", 0.0)
    if not agree(record["t"], record["start"] + time):
        yield f"it takes {time:.10g}, not {record['t'] - record['start']:.10g}"
