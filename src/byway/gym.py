"""A Gymnasium environment, in which an agent chooses the tasks to send out and those to hold."""

from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from byway.api import Source, load
from byway.reports.day import Day
from byway.scenarios.schema.base import validate_arguments
from byway.scenarios.schema.policies import EnvironmentOptions
from byway.sim.model import Model
from byway.sim.policies.view import View
from byway.sim.roads.state import NetworkState
from byway.simulation import Simulation
from byway.support.errors import InputError
from byway.support.extras import require_extra

if TYPE_CHECKING:
    import gymnasium
else:
    gymnasium = require_extra("gymnasium", "gym", "the Gymnasium environment")

Observation = dict[str, NDArray[Any]]

NEVER = 1e9  # bounds every figure, and stands for an infinite one
TASK_COLUMNS, VEHICLE_COLUMNS = 9, 7


class DispatchEnv(gymnasium.Env[Observation, NDArray[np.int8]]):
    """Days of one scenario. An action says which waiting tasks `policy` is to route now."""

    metadata: ClassVar[dict[str, Any]] = {"render_modes": []}  # type: ignore[misc]

    def __init__(
        self,
        scenario: Source,
        *,
        policy: str = "reoptimize",
        max_tasks: int = 100,
        period: float | None = None,
        unserved_price: float | None = None,
    ) -> None:
        self._options = validate_arguments(
            EnvironmentOptions, max_tasks=max_tasks, period=period, unserved_price=unserved_price
        )
        self._scenario, self._policy = load(scenario), policy
        model, spaces = self._scenario.model, gymnasium.spaces
        self._scenario.built_ins()(policy, model.features)  # a bad one is refused at once
        self._unserved_price = _usual_price(model) if unserved_price is None else unserved_price
        self._shapes = {
            "time": (1,),
            "tasks": (self._options.max_tasks, TASK_COLUMNS),
            "vehicles": (len(model.fleet), VEHICLE_COLUMNS),
        }
        self.action_space = spaces.MultiBinary(self._options.max_tasks)
        boxes = {name: spaces.Box(-NEVER, NEVER, shape) for name, shape in self._shapes.items()}
        self.observation_space = spaces.Dict({**boxes, "mask": spaces.MultiBinary(max_tasks)})  # type: ignore[assignment]
        self.simulation: Simulation | None = None
        self.day: Day | None = None  # once the episode is over
        self._waiting: list[str] = []
        self._paid = 0.0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Begin the day that `byway run --seed` gives; with no seed, the next random day."""
        super().reset(seed=seed)
        day = int(self.np_random.integers(2**62)) if seed is None else seed
        self.simulation = Simulation(self._scenario, policy=self._policy, seed=day)
        self.day, self._paid = None, 0.0
        return self._observe(self.simulation.advance()), {"tasks": self._waiting}

    def step(
        self, action: NDArray[np.int8]
    ) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        view = self.simulation.view if self.simulation else None
        if self.simulation is None or view is None:
            raise InputError("step: no day is under way; call reset() first")
        if np.shape(action) != self.action_space.shape:
            raise InputError(
                f"action: must have a 0 or 1 for each of {self._options.max_tasks} rows"
            )
        held = {task for task, send in zip(self._waiting, action, strict=False) if not send}
        routes = view.solve(self._policy, tasks=[task for task in view.tasks if task not in held])
        if held and self._options.period:
            routes = replace(routes, ask_again_at=view.time + self._options.period)
        self.simulation.apply(routes)
        view, before = self.simulation.advance(), self._paid
        if view is None:
            self.day = self.simulation.finish()
            summary = self.day.summary
            self._paid = summary["cost"] + self._unserved_price * len(summary["unserved"])
        else:
            self._paid = view.spent
        observation = self._observe(view)
        return (
            observation,
            float(before - self._paid),
            view is None,
            False,
            {"tasks": self._waiting},
        )

    def _observe(self, view: View | None) -> Observation:
        """Return the arrays for a view, and note which task each row stands for."""
        arrays = {name: np.zeros(shape) for name, shape in self._shapes.items()}
        self._waiting = _waiting(view)[: self._options.max_tasks] if view else []
        if view:
            arrays["time"][0] = view.time
            for row, name in enumerate(self._waiting):
                arrays["tasks"][row] = self._task_row(view, name)
            for row, name in enumerate(self._scenario.model.fleet):
                arrays["vehicles"][row] = (
                    self._vehicle_row(view, name) if name in view.vehicles else 0
                )
        mask = np.arange(self._options.max_tasks) < len(self._waiting)
        bounded = {k: array.clip(-NEVER, NEVER).astype(np.float32) for k, array in arrays.items()}
        return {**bounded, "mask": mask.astype(np.int8)}

    def _task_row(self, view: View, name: str) -> list[float]:
        task, model = view.tasks[name], self._scenario.model
        depot = model.network.node_ids[next(iter(model.fleet.values())).depot]
        opens, closes = (time - view.time for time in task.window)
        goods = float(np.sum(task.demand) + np.sum(task.pickup))
        way, point = view.travel(depot, task.start), self._point(task.start)
        return [*point, *way, goods, opens, closes, task.service_time, task.vehicle is not None]

    def _vehicle_row(self, view: View, name: str) -> list[float]:
        own = view.vehicles[name]
        load, capacity = float(np.sum(own.load)), float(np.sum(own.capacity))
        return [1, *self._point(own.node), own.free_at - view.time, own.under_way, load, capacity]

    def _point(self, node: str) -> list[float]:
        network = self._scenario.model.network
        if network.coordinates is None:
            return [0.0, 0.0]
        return [*np.nan_to_num(network.coordinates[network.node_index[node]])]


def _waiting(view: View) -> list[str]:
    """Return the servable tasks that are on no trip under way, the most urgent first."""
    sent = {task for own in view.vehicles.values() if own.under_way for task in own.trips[0]}
    names = [name for name, task in view.tasks.items() if not (name in sent or task.unservable)]
    return sorted(names, key=lambda name: view.tasks[name].window[1])


def _usual_price(model: Model) -> float:
    """Return ten times the cost of a trip to the farthest node, so that serving pays."""
    vehicle = next(iter(model.fleet.values()))
    paths = NetworkState(model.network).paths(vehicle.profile)
    costs = paths.costs_from(vehicle.depot, range(len(model.network.node_ids)))
    return 10 * (2 * max(cost for cost in (0.0, *costs) if cost < inf) + vehicle.fixed_cost)


gymnasium.register("byway/Dispatch-v0", entry_point="byway.gym:DispatchEnv")
