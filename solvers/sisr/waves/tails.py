"""2-opt* with release times: two trips swap their tails, wherever they are."""

from byway.solvers.common.rng import uniform
from byway.solvers.details import NO_INDEX
from byway.solvers.routes.packed import as_index
from byway.solvers.routes.visits import copy_visits
from byway.solvers.sisr.waves.state import (
    BUSY,
    EARLIEST,
    HEAD_RELEASE,
    LATEST,
    LEAVES_BY,
    LOAD,
    TAIL_RELEASE,
    WavePlan,
    WaveProblem,
    save_trip,
    update_trip,
)
from byway.support.arrays import Floats
from byway.support.jit import large_step, step


@large_step
def try_swapping_tails(problem: WaveProblem, plan: WavePlan, seed: int, threshold: float) -> bool:
    """Make the cheapest swap with a cut beside an order, if its legs add at most `threshold`."""
    trip, cut = plan.trip_of[seed], plan.position[seed] + (uniform(plan.rng) < 0.5)
    depot, own = as_index(len(problem.orders) - 1), plan.trips[trip]
    left, entered = plan.stops[trip, cut - 1] if cut else depot, plan.stops[trip, cut]
    onward, into, labels = problem.cost[left], problem.cost_into[entered], plan.labels[trip, cut]
    least, best, best_cut = threshold + plan.legs[trip, cut], NO_INDEX, 0
    for other in range(plan.in_use[0]):
        record, before = plan.trips[other], depot
        if other == trip or record.length == 0:
            continue
        for pos in range(record.length + 1):
            after = plan.stops[other, as_index(pos)]
            added = onward[after] + into[before] - plan.legs[other, as_index(pos)]
            if added < least and before != left and after != entered:
                there = plan.labels[other, pos]
                gained, length = (
                    record.load - there[LOAD] - own.load + labels[LOAD],
                    record.length - pos - own.length + cut,
                )
                if (
                    _can_join(labels, there, problem.time[left, after])
                    and _can_join(there, labels, problem.time[before, entered])
                    and max(own.load + gained, record.load - gained) <= problem.capacity
                    and max(own.length + length, record.length - length) < plan.stops.shape[1]
                ):
                    least, best, best_cut = added, other, pos
            before = after
    if best == NO_INDEX:
        return False
    _swap(problem, plan, (trip, cut), (best, best_cut))
    return True


@step
def _can_join(head: Floats, tail: Floats, time: float) -> bool:
    release = max(head[HEAD_RELEASE], tail[TAIL_RELEASE])
    arrival = max(head[EARLIEST], release + head[BUSY]) + time
    return bool(release <= head[LEAVES_BY] and arrival <= tail[LATEST])


@step
def _swap(
    problem: WaveProblem, plan: WavePlan, one: tuple[int, int], other: tuple[int, int]
) -> None:
    save_trip(plan, one[0])
    save_trip(plan, other[0])
    for (trip, cut), (source, first) in ((one, other), (other, one)):
        tail = plan.saved_stops[source, first : plan.saved_trips[source].length]
        plan.trips[trip].length = cut + copy_visits(tail, plan.stops[trip, cut:])
        update_trip(problem, plan, trip)
