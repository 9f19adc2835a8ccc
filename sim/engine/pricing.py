"""What a drive or a service costs and takes: with its turn, the hour's speed, and any delay."""

from dataclasses import replace
from typing import NamedTuple

from byway.events.task import Task
from byway.events.types import round_time
from byway.sim.engine.vehicle import Move, VehicleState
from byway.sim.engine.world import World
from byway.solvers.splitting import whole_id


class MoveFigures(NamedTuple):
    """A move's real and expected cost and time, without those of the load and the window."""

    cost: float
    time: float
    expected_cost: float
    expected_time: float
    turn_cost: float = 0.0  # these two are part of the others
    turn_time: float = 0.0

    def figures(
        self, start: float, penalty: float, load_cost: float
    ) -> tuple[float, float, float, float]:
        """Return a `Move`'s cost and end, and then the expected ones."""
        cost, time, expected_cost, expected_time, _, _ = self
        due = round_time(start + expected_time)
        end = due if time == expected_time else round_time(start + time)
        return cost + penalty + load_cost, end, expected_cost + penalty + load_cost, due

    def with_turn(self, move: Move) -> Move:
        if self.turn_cost or self.turn_time:
            return move._replace(turn_cost=self.turn_cost, turn_time=self.turn_time)
        return move


def price_move(
    world: World,
    vehicle: VehicleState,
    road: int | None,
    task: Task | None,
    expected: tuple[float, float],
) -> MoveFigures:
    """Return the figures of a move that begins now, given its cost and time at free flow."""
    roads, profile, now, real = world.roads, vehicle.spec.profile, world.clock.now, expected
    if world.model.has_random_moves:
        task = replace(task, id=whole_id(task.id)) if task and task.terms.split else task
        cost, time = world.model.realised_cost_and_time(world.seed, profile, road, task, now)
        real = cost * roads.factor(road), time * roads.factor(road)
    turn_cost, turn_time = vehicle.paths.turn(vehicle.place, road)

    def at_this_hour(cost: float, free_flow: float) -> tuple[float, float]:
        time = roads.time_taken(road, now, free_flow)
        return cost + (time - free_flow) * profile.per_time, time

    return MoveFigures(
        *at_this_hour(real[0] + turn_cost, real[1] + turn_time),
        *at_this_hour(expected[0] + turn_cost, expected[1] + turn_time),
        *at_this_hour(turn_cost, turn_time),
    )
