"""The parts of split tasks that a plan's calls stand for."""

from collections import defaultdict
from collections.abc import Iterator

from byway.events.task import Task
from byway.sim.model import GivenPlan, GivenStop
from byway.sim.parts import Division, empty_trip, has_goods, merged, split_off, what_fits
from byway.sim.schedule import Stop, Trip
from byway.sim.snapshot import Snapshot
from byway.solvers.instance import Instance
from byway.solvers.plan import Goods, Plan
from byway.solvers.splitting import groups_of


def parts_of_plan(
    snapshot: Snapshot, instance: Instance, plan: Plan
) -> tuple[list[Division], list[Trip]]:
    """Return the divisions that a solver's amounts make, and its routes in terms of their parts."""
    visits = [visit for trip in plan.routes for visit in trip]
    names, first = [instance.task_ids[task] for task, _ in visits], groups_of(instance).tolist()
    new_calls: defaultdict[int, dict[int, Goods]] = defaultdict(dict)
    kept = set()
    for call, amount in enumerate(plan.amounts or ()):
        if amount is None and names[call] not in kept:
            kept.add(names[call])
        else:
            own = snapshot.rows.record(snapshot.tasks[names[call]]).flows
            new_calls[first[visits[call].task]][call] = amount or own
    old: defaultdict[int, list[Task]] = defaultdict(list)
    for name, group in zip(instance.task_ids, first, strict=True):
        if group in new_calls and name not in kept:
            old[group].append(snapshot.tasks[name])
    divisions = []
    for group, calls in new_calls.items():
        rest, new = merged(old[group]), []
        for goods in calls.values():
            part, rest = split_off(rest, goods, snapshot.cargo)
            new.append(part)
        divisions.append(Division.of(old[group], new))
        for call, part in zip(calls, divisions[-1].new, strict=True):
            names[call] = part.id
    in_turn = iter(names)
    return divisions, [[Stop(next(in_turn), way) for _, way in trip] for trip in plan.routes]


_Call = tuple[str, int, int]  # a vehicle, one of its trips, and a position in that


def parts_of_given_plan(snapshot: Snapshot, plan: GivenPlan) -> tuple[list[Division], GivenPlan]:
    """Return the divisions of the tasks that a user's plan names more than once, and that plan.

    Each call takes what fits, and one that is left with nothing to do is dropped.
    """
    calls: defaultdict[str, list[_Call]] = defaultdict(list)
    for vehicle, trips in plan.items():
        for number, trip in enumerate(trips):
            for position, (name, _) in enumerate(trip):
                calls[name].append((vehicle, number, position))
    shared = {name: own for name, own in calls.items() if len(own) > 1}
    parts = dict(_shares(snapshot, plan, shared))
    divisions, names = [], {own[0]: name for name, own in calls.items() if name not in shared}
    for name, own in shared.items():
        made = [call for call in own if has_goods(parts[call])] or own[:1]
        divisions.append(Division.of([snapshot.tasks[name]], map(parts.__getitem__, made)))
        names |= {call: part.id for call, part in zip(made, divisions[-1].new, strict=True)}

    def renamed(vehicle: str, number: int) -> tuple[GivenStop, ...]:
        stops = (((vehicle, number, at), way) for at, (_, way) in enumerate(plan[vehicle][number]))
        return tuple(GivenStop(names[call], way) for call, way in stops if call in names)

    new = {v: tuple(filter(None, (renamed(v, n) for n in range(len(plan[v]))))) for v in plan}
    return divisions, new


def _shares(
    snapshot: Snapshot, plan: GivenPlan, shared: dict[str, list[_Call]]
) -> Iterator[tuple[_Call, Task]]:
    """Yield each call's part. Those with no choice go first: a task's last, or a trip's last."""
    rest = {name: snapshot.tasks[name] for name in shared}
    undecided = {call: name for name, own in shared.items() for call in own}
    decided: dict[_Call, Task] = {}

    def rank(call: _Call) -> tuple[bool, bool]:
        trip = ((*call[:2], at) for at in range(len(plan[call[0]][call[1]])))
        others = (shared[undecided[call]], trip)
        of_task, of_trip = (sum(each in undecided for each in own) for own in others)
        return of_task > 1, of_trip > 1

    while undecided:
        call = next((c for c in undecided if not all(rank(c))), next(iter(undecided)))
        is_last, (vehicle, number, _) = not rank(call)[0], call
        name = undecided.pop(call)
        room = empty_trip(snapshot.fleet[vehicle], snapshot.cargo)
        for at, (other, _) in enumerate(plan[vehicle][number]):
            if (
                task := decided.get((vehicle, number, at))
                if other in shared
                else snapshot.tasks[other]
            ):
                room = room.after_visit(0.0, snapshot.rows.record(task))[0]
        part, left = what_fits(rest[name], room, snapshot.cargo)
        decided[call], rest[name] = rest[name] if is_last else part, left
        yield call, decided[call]
