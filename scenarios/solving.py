"""Solving once, with nothing going wrong: a scenario's morning, or a saved instance."""

from dataclasses import dataclass, field

from byway.sim.model import Model
from byway.sim.planning.desk import Solving
from byway.sim.planning.morning import dawn, morning_of, solve_first
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.schedule import Schedule
from byway.solvers.instance import Instance
from byway.solvers.plan import Route
from byway.solvers.protocol import Solved


@dataclass(frozen=True)
class SolvedMorning:
    instance: Instance
    solved: Solved
    routes: list[tuple[str, Route]]  # each with its vehicle
    finish_time: float
    left_out: dict[str, str] = field(default_factory=dict)


def solve_morning(model: Model, how: Solving, seed: int) -> SolvedMorning:
    rest = Remainder(dawn(model))
    solved = solve_first(how, rest.instance, seed)
    morning = morning_of(rest, rest.to_schedule(solved.plan))
    routes = [
        (vehicle, route)
        for vehicle, trips in morning.schedule.trips.items()
        for route in rest.to_plan(Schedule({vehicle: trips})).routes
    ]
    return SolvedMorning(
        rest.instance, solved, routes, morning.finish_time, rest.snapshot.obstacles
    )
