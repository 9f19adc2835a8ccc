"""The main loop: ruin, recreate, and accept or undo by simulated annealing."""

from typing import NamedTuple

import numpy as np

from byway.solvers.kernels.chance import uniform
from byway.solvers.kernels.problem import Problem, overload, task_of
from byway.solvers.kernels.strings.recreate import reinsert
from byway.solvers.kernels.strings.routes import (
    Routes,
    add,
    clear,
    copy_route,
    settle_route,
)
from byway.solvers.kernels.strings.ruin import remove_strings
from byway.solvers.kernels.strings.search import Search
from byway.support.jit import kernel, step


class Settings(NamedTuple):
    temperature: float
    penalty: float  # for each unit of overload
    longest_string: float
    mean_removed: float


@kernel
def begin(problem: Problem, search: Search) -> None:
    """Take the trial plan, which must be legal, as the current and the best one."""
    for route in range(len(search.trial.length)):
        settle_route(problem, search.trial, route, search.turns)
        copy_route(search.trial, search.current, route)
        copy_route(search.trial, search.best, route)


@kernel
def anneal(problem: Problem, search: Search, settings: Settings, iterations: int) -> int:
    """Search on, in place. Returns how many iterations ended with no route overloaded."""
    return _anneal(problem, search, settings, iterations)


@step
def _anneal(problem: Problem, search: Search, settings: Settings, iterations: int) -> int:
    cost = best_cost = 0.0
    overloaded = legal_iterations = 0
    for route in range(len(search.current.length)):
        cost += search.current.cost[route]
        best_cost += search.best.cost[route]
        overloaded += search.current.load[route] > problem.capacity
    for _ in range(iterations):
        removed = remove_strings(problem, search, settings.longest_string, settings.mean_removed)
        reinsert(problem, search, removed, settings.penalty)
        for route in search.touched.members[: search.touched.size[0]]:
            settle_route(problem, search.trial, route, search.turns)

        old_cost, old_excess, old_overloaded = _touched_totals(problem, search, search.current)
        new_cost, new_excess, new_overloaded = _touched_totals(problem, search, search.trial)
        worsening = new_cost - old_cost + settings.penalty * (new_excess - old_excess)
        if worsening <= -settings.temperature * np.log(1 - uniform(search.chance)):
            _accept(search)
            cost += new_cost - old_cost
            overloaded += new_overloaded - old_overloaded
            if overloaded == 0 and cost < best_cost:
                best_cost = cost
                _keep_as_best(search)
        else:
            _undo(search)
        clear(search.touched)
        legal_iterations += overloaded == 0
    return legal_iterations


@step
def _touched_totals(problem: Problem, search: Search, routes: Routes) -> tuple[float, float, int]:
    """The cost, the overload and the number overloaded, over the routes just changed."""
    cost, excess, overloaded = 0.0, 0.0, 0
    for route in search.touched.members[: search.touched.size[0]]:
        cost += routes.cost[route]
        excess += overload(problem, routes.load[route])
        overloaded += routes.load[route] > problem.capacity
    return cost, excess, overloaded


@step
def _accept(search: Search) -> None:
    for route in search.touched.members[: search.touched.size[0]]:
        copy_route(search.trial, search.current, route)
        add(search.drifted, route)


@step
def _undo(search: Search) -> None:
    for route in search.touched.members[: search.touched.size[0]]:
        copy_route(search.current, search.trial, route)
        for way in search.trial.ways[route, : search.trial.length[route]]:
            search.route_of[task_of(way)] = route


@step
def _keep_as_best(search: Search) -> None:
    for route in search.drifted.members[: search.drifted.size[0]]:
        copy_route(search.current, search.best, route)
    clear(search.drifted)
