"""The breaks that a driver takes before a move, and their records."""

from collections.abc import Iterator

from byway.events.types import round_time
from byway.sim.engine.vehicle import Move, VehicleState
from byway.sim.engine.world import World
from byway.solvers.routes.itinerary import after_service
from byway.solvers.rules.breaks import MARGIN, Duty, after_move


def duty_after(world: World, vehicle: VehicleState, move: Move) -> Duty:
    """Return the crew's hours after a move, which may have to begin later than now."""
    record, due = vehicle.resources.record, vehicle.spec.breaks
    duty, time = vehicle.resources.duty(move.start), move.expected_end - move.start
    if move.task:
        task, hurries = (
            world.model.task_rows.record(move.task),
            move.task.id in world.schedule.hurried,
        )
        fields = task.fields
        if turn := move.turn_time:  # the move begins that long before the service
            times = ("opens", "closes", "not_before")
            fields = fields._replace(
                **{name: getattr(fields, name) - turn - MARGIN for name in times}
            )
        return after_service(duty, record, due, fields, time, hurries)
    return after_move(duty, record, due, time, move.road is not None, 0.0, 0.0)


def take_breaks(world: World, vehicle: VehicleState, move: Move, duty: Duty) -> Move:
    """Record the breaks that are over as a move begins, and return it with any rests part-way."""
    before, node = vehicle.resources.duty(move.start), world.model.network.node_ids[vehicle.node]
    is_rested = vehicle.spec.rest and before.driven > 0
    is_rested = (
        is_rested and move.start - before.stopped_at >= vehicle.resources.record.rest_time - MARGIN
    )
    for start, end in _periods(vehicle, before, duty.next_break, bool(is_rested)):
        # One that was over before the vehicle first set out is no part of its day.
        if vehicle.has_moved or end >= move.start - MARGIN:
            times = {"start": round_time(start), "end": min(round_time(end), move.start)}
            world.record("break", {"vehicle": vehicle.id, "node": node, **times})
    # Should the move be undone, these breaks still stand.
    driven = 0.0 if is_rested else before.driven
    taken = before._replace(stopped_at=move.start, driven=driven, next_break=duty.next_break)
    vehicle.resources, vehicle.has_moved = vehicle.resources.with_duty(taken), True
    rest = round_time(duty.time - duty.began - (move.expected_end - move.start))
    rest = rest if rest > MARGIN else 0.0
    end, expected_end = round_time(move.end + rest), round_time(move.expected_end + rest)
    resources = move.resources.with_duty(duty._replace(stopped_at=expected_end))
    return move._replace(end=end, expected_end=expected_end, resources=resources, rest_time=rest)


def _periods(
    vehicle: VehicleState, before: Duty, next_break: int, is_rested: bool
) -> Iterator[tuple[float, float]]:
    """Yield the start and end of each break taken while it stood. A rest may overlap the others."""
    periods, free_at = [], before.stopped_at
    for opens, _, duration in vehicle.spec.breaks[before.next_break : next_break]:
        periods.append((max(free_at, opens), max(free_at, opens) + duration))
        free_at = periods[-1][1]
    rest = vehicle.spec.rest
    if rest and is_rested and not any(end - start >= rest.duration for start, end in periods):
        start, end = before.stopped_at, before.stopped_at + rest.duration
        while periods and periods[0][0] < end:
            end = max(end, periods.pop(0)[1])
        yield start, end
    yield from periods
