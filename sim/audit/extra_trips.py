"""Whether a vehicle that stands idle could serve one more task, on a trip of its own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import product
from math import inf
from typing import NamedTuple

from byway.events.task import Task
from byway.sim.audit.clock_times import clock_time
from byway.sim.audit.ground_truth import GroundTruth
from byway.sim.audit.pricing import price_service
from byway.sim.audit.rules import RouteState, Step, hard_window
from byway.sim.audit.shortest_paths import Approach
from byway.sim.facilities import Facility


class _Move(NamedTuple):
    step: Step
    leg: tuple[int, int] | None = None  # the places that a drive joins


class ExtraTrip:
    """A trip that leaves at `time`, planned with the roads as they then are and with no delays.

    `later` holds the steps that the vehicle must still be able to take afterwards.
    """

    def __init__(
        self, truth: GroundTruth, state: RouteState, time: float, later: Sequence[Step]
    ) -> None:
        self.state = state
        self.later = later
        self._truth = truth
        self._time = time
        self._paths = truth.paths(state.vehicle.profile)
        self._place = self._paths.place(state.node, state.heading)
        homes = (state.vehicle.depot, state.vehicle.end)
        self._homes = {self._paths.arrival(node) for node in homes if node is not None}
        bands = () if truth.model.network.speeds else state.vehicle.load_rates
        self._rates = {0.0, max((band.up_to * band.rate for band in bands), default=0.0)}

    def end(self, task: Task, *, via_depot: bool) -> float:
        """Return when the trip can have served a task and be over; inf if it breaks a rule."""
        depot = self.state.vehicle.depot
        alike = defaultdict(list)
        for approach in self._paths.approaches_in_reach(task, depot, self._time):
            alike[None if task.road is None else (approach.reverse, approach.after)].append(
                approach
            )
        choices = (
            self._cheapest(depot if via_depot else self._place, own) for own in alike.values()
        )
        ends = (
            max(self._end(task, approach, via_depot, facility) for approach in tied)
            for tied, facility in product(choices, self._facilities())
        )
        return min(ends, default=inf)

    def _cheapest(self, source: int, approaches: list[Approach]) -> set[Approach]:
        """Return those that a cheapest path may take. No plan need try a dearer one for speed."""
        if len(approaches) == 1:
            return set(approaches)
        found = set()
        for rate in self._rates:
            figures = {}
            for each in approaches:
                cost, time = self._paths.cost_and_time(source, each.before, self._time, rate)
                turn_cost = each.turn.cost + self.state.vehicle.profile.per_time * each.turn.time
                figures[each] = round(cost + turn_cost, 8), round(time + each.turn.time, 8)
            found |= {each for each in approaches if figures[each] == min(figures.values())}
        return found

    def _end(
        self, task: Task, approach: Approach, via_depot: bool, facility: Facility | None
    ) -> float:
        moves = list(self._moves(task, approach, via_depot, facility))
        steps = [move.step for move in moves]
        # Lengths are slow to find, so the trip is first tried without them.
        if self._is_feasible(steps) and self._is_feasible(list(map(self._measured, moves))):
            return steps[-1].end
        return inf

    def _facilities(self) -> Sequence[Facility | None]:
        """Return those that it could surely end the trip at; or None alone, if it needs no call."""
        truth, state, own = self._truth, self.state, self.state.vehicle.facilities
        if own and (self.later or state.is_under_way or state.node != state.vehicle.depot):
            return []  # what it has aboard, and would have for its later steps, is not known here
        if not own or truth.model.cargo != "collect":
            return [None]
        return [f for f in own if f.bays == inf and not truth.facilities.is_ever_closed(f.id)]

    def _is_feasible(self, steps: list[Step]) -> bool:
        state = copy(self.state)
        violations = (any(state.advance(step)) for part in (steps, self.later) for step in part)
        return steps[-1].end < inf and not any(violations)

    def _moves(
        self, task: Task, approach: Approach, via_depot: bool, facility: Facility | None
    ) -> Iterator[_Move]:
        vehicle, place, now = self.state.vehicle, self._place, self._time
        if via_depot and (self.state.node != vehicle.depot or self.state.is_under_way):
            yield (drive := self._drive(place, vehicle.depot, now))
            yield _Move(Step("depot", drive.step.end, drive.step.end, vehicle.depot))
            place, now = vehicle.depot, drive.step.end + vehicle.reload_time
        first, last = task.ends(approach.reverse)
        yield (drive := self._drive(place, first, now, approach.before))
        start = max(drive.step.end, hard_window(task)[0], task.not_before)
        service = self._service(task, approach, start, last)
        yield _Move(service)
        place, now = approach.after, service.end
        if facility:
            yield (drive := self._drive(place, facility.node, now))
            start, place = max(drive.step.end, facility.window[0]), facility.node
            now = start + facility.service_time if start <= facility.window[1] else inf
            yield _Move(Step("facility", start, now, facility.node))
        home = vehicle.depot if self.later else vehicle.end
        if home is not None:
            yield (drive := self._drive(place, home, now))
            if self.later:
                yield _Move(Step("depot", drive.step.end, drive.step.end, home))

    def _service(self, task: Task, approach: Approach, start: float, node: int) -> Step:
        network = self._truth.model.network
        road = None if task.road is None else network.roads[task.road]
        traffic = self._truth.roads.factor(task.road, self._time)
        free_flow = price_service(self.state.vehicle.profile, task, road)[1] * traffic
        turn_time, time = (
            clock_time(network.speeds, task.road, start, part)
            for part in (approach.turn.time, approach.turn.time + free_flow)
        )
        length = road.length if road else 0.0
        return Step("serve", start, start + time, node, length, task, turn_time=turn_time)

    def _drive(self, source: int, node: int, start: float, place: int | None = None) -> _Move:
        """Return the leg to a node, arriving at a given place there or else in any way."""
        target = self._paths.arrival(node) if place is None else place
        end = start + self._duration(source, target, start)
        return _Move(Step("drive", start, end, node), (source, target))

    def _duration(self, source: int, target: int, start: float) -> float:
        """Return the time of a leg, or inf if it depends on the load, which is not known."""
        inward = source != self._place and target in self._homes
        if self._truth.model.network.speeds:
            return self._paths.clock_time_bound(source, target, self._time, start, inward=inward)
        times = [
            self._paths.cost_and_time(source, target, self._time, rate, inward=inward)[1]
            for rate in self._rates
        ]
        return max(times) if max(times) <= min(times) + 1e-9 else inf

    def _measured(self, move: _Move) -> Step:
        if move.leg is None:
            return move.step
        return move.step._replace(length=self._paths.length_bound(*move.leg, self._time, 0.0))
