"""The operators on tours: the paper's examples, and prices against the evaluator."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from byway import Instance, Plan, evaluate
from byway.solvers.common.rng import new_rng
from byway.solvers.published.abc.bees import OPERATOR_COUNT, random_move
from byway.solvers.published.abc.sub_route import (
    SubRouteParams,
    distortion,
    greedy_reconnection,
    rotation,
)
from byway.solvers.published.acopr.ants import relink
from byway.solvers.published.giant_tour.construction import merge_split, random_tour
from byway.solvers.published.giant_tour.moves import Segment, apply_move, two_opt
from byway.solvers.published.giant_tour.tour import make_tour
from byway.solvers.published.hma.crossover import crossover
from byway.solvers.routes.packed import from_tour, pack, to_tour
from helpers.instances import random_instance

RNG = new_rng(np.random.default_rng(0))
PAPER = SubRouteParams(0.5, 0.8, 0.2, 2, 5)


def applied(operator):
    """Steps can be called only from compiled code."""

    @numba.njit
    def apply(problem, visits, *arguments):
        tour = make_tour(problem, visits)
        move = operator(problem, tour, *arguments)
        apply_move(problem, tour, move)
        return move.delta, tour.visits

    return apply


def on_a_ring(count):
    """Task k is the road from place k + 1 to k + 2 of a ring, whose place 0 is the depot."""
    places = np.arange(count + 2)
    apart = abs(places[:, None] - places)
    return Instance(
        cost=np.minimum(apart, count + 2 - apart),
        depot=0,
        capacity=count,
        start=places[1:-1],
        end=places[2:],
        reversible=[True] * count,
        demand=[1] * count,
        service_cost=[1] * count,
        task_ids=range(count),
        place_ids=places,
    )


RING = on_a_ring(8)
IN_ORDER = Plan([range(8)])


def after(operator, plan, *arguments, instance=RING):
    _, visits = applied(operator)(pack(instance), to_tour(instance, Plan(plan)), *arguments)
    return from_tour(instance, visits)


def test_every_operator_keeps_a_plan_feasible_and_knows_its_delta():
    apply = applied(random_move)
    instance = random_instance(0, tasks=25, virtual=3, places=15)
    instance = replace(instance, capacity=25)
    problem, changed = pack(instance), [0] * OPERATOR_COUNT
    visits = random_tour(problem, RNG)
    for operator in list(range(OPERATOR_COUNT)) * 150:
        before = evaluate(instance, from_tour(instance, visits)).cost
        delta, visits = apply(problem, visits, operator, PAPER, RNG)
        now = evaluate(instance, from_tour(instance, visits))
        assert (now.cost, now.problems) == (before + delta, ())
        changed[operator] += delta != 0
    assert min(changed) > 10


def test_greedy_reconnection_finds_the_best_position_for_a_sub_route():
    assert after(greedy_reconnection, [[0, 4, 5, 1, 2, 3, 6, 7]], Segment(2, 4, False)) == IN_ORDER


def test_distortion_with_no_randomness_rebuilds_a_sub_route_last_first():
    assert after(distortion, [[0, 3, 2, 1, 4, 5, 6, 7]], Segment(2, 5, False), 0.0, RNG) == IN_ORDER


def test_rotation_reverses_a_segment_to_meet_the_nearest_neighbour():
    tangled = [[0, 1, (4, True), (3, True), (2, True), 5, 6, 7]]
    assert after(rotation, tangled, Segment(1, 3, False), 1, RNG) == IN_ORDER


def test_two_opt_swaps_the_tails_of_two_routes():
    swapped = after(two_opt, [[0, 1, 6, 7], [4, 5, 2, 3]], 3, 8, 0.0)
    assert swapped == Plan([[0, 1, 2, 3], [4, 5, 6, 7]])


def test_merge_split_rebuilds_the_chosen_routes():
    scattered = to_tour(RING, Plan([[7, 2], [5, 0, 3], [1, 6, 4]]))
    merged = from_tour(RING, merge_split(pack(RING), scattered, RNG, 3))
    assert evaluate(RING, merged).cost == 10


@pytest.mark.parametrize("seed", range(20))
def test_crossover_and_relinking_give_feasible_plans(seed):
    instance = random_instance(seed, tasks=15, virtual=2)
    problem = pack(instance)
    parent, donor = (random_tour(problem, RNG) for _ in "12")
    assert evaluate(instance, from_tour(instance, crossover(problem, parent, donor, RNG))).feasible
    source, target = (np.pad(visits, (0, 40 - len(visits)), "edge") for visits in (parent, donor))
    relinked = evaluate(instance, from_tour(instance, relink(problem, source, target)))
    assert relinked.feasible
    assert relinked.cost <= evaluate(instance, from_tour(instance, donor)).cost
