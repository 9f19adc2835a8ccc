"""The rules give one answer, whether compiled in the evaluator or run in Python by a driver."""

import random
from collections import Counter

import byway
from byway.sim.planning.subproblem import Subproblem
from byway.sim.snapshot import Snapshot
from byway.solvers.plan import Visit
from byway.solvers.rules.extend import RULES
from byway.solvers.rules.records import TASK, VEHICLE, VIOLATIONS
from byway.solvers.rules.rule import FEASIBLE, OVERLOAD, SHIFT_OVER, TOO_LATE
from helpers.random_deliveries import random_delivery


def test_no_two_rules_declare_the_same_field_or_violation():
    fields = Counter(name for rule in RULES for name in (*rule.vehicle, *rule.route, *rule.task))
    assert sum(fields.values()) == len(VEHICLE) + len(TASK) == len(fields)
    assert sum(len(rule.violations) for rule in RULES) == len(VIOLATIONS)


def as_driven(snapshot, name, stops):
    """The first violation of one trip and its position, by the driver's check of each stop."""
    status = snapshot.vehicles[name]
    for at, (task, reverse) in enumerate(stops):
        record, roads, resources = snapshot.rows.record(task), snapshot.roads, status.resources
        if violation := status.check_visit(roads, task, record, reverse, False):
            return violation, at
        start, end = task.ends(reverse)
        legs = resources.leg(roads, status.place, start), resources.service(roads, task)
        after, _ = resources.after_visit(status.time, record, *legs)
        status = status._replace(place=end, time=after.record.free_at, resources=after)
    return FEASIBLE, 0


def test_a_driver_and_the_evaluator_stop_at_the_same_visit_for_the_same_rule():
    found = Counter()
    for seed in range(150):
        rng = random.Random(seed)
        given = random_delivery(seed, without=("direct", "mixed", "end", "open_end"))
        subproblem = Subproblem(Snapshot.initial(byway.load(given).model))
        snapshot, index = subproblem.snapshot, subproblem.index
        for vehicle, name in enumerate(subproblem.vehicles if index else ()):
            tasks = [snapshot.tasks[t] for t in rng.sample(list(index), min(3, len(index)))]
            stops = [(task, rng.choice(task.directions)) for task in tasks]
            trip = tuple(Visit(index[task.id], reverse) for task, reverse in stops)
            result = subproblem.evaluator.evaluate(vehicle, [trip])
            violations, at = as_driven(snapshot, name, stops)
            assert (result.violation, result.at) == (violations & -violations, at)
            found[result.violation] += 1
    assert min(found[kind] for kind in (FEASIBLE, OVERLOAD, TOO_LATE, SHIFT_OVER)) > 0
