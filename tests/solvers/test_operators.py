"""The operators on tours: the paper's examples, and prices against the evaluator."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from byway import Instance, Plan, evaluate
from byway.solvers.common.rng import new_rng
from byway.solvers.published.abc.bees import OPERATOR_COUNT, random_move
from byway.solvers.published.abc.sub_route import (
    SubRoute,
    distortion,
    greedy_reconnection,
    rotation,
)
from byway.solvers.published.acopr.ants import relink
from byway.solvers.published.giant_tour.construction import merge_split, random_tour
from byway.solvers.published.giant_tour.moves import Stretch, make, two_opt
from byway.solvers.published.giant_tour.tour import open_tour
from byway.solvers.published.hma.crossover import cross
from byway.solvers.routes.packed import from_tour, pack, to_tour
from helpers.instances import random_instance

CHANCE = new_rng(np.random.default_rng(0))
PAPER = SubRoute(0.5, 0.8, 0.2, 2, 5)


def applied(operator):
    """Steps can be called only from compiled code."""

    @numba.njit
    def apply(problem, ways, *arguments):
        tour = open_tour(problem, ways)
        move = operator(problem, tour, *arguments)
        make(problem, tour, move)
        return move.added, tour.ways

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
    _, ways = applied(operator)(pack(instance), to_tour(instance, Plan(plan)), *arguments)
    return from_tour(instance, ways)


def test_every_operator_keeps_a_plan_legal_and_knows_its_price():
    apply = applied(random_move)
    instance = random_instance(0, tasks=25, virtual=3, places=15)
    instance = replace(instance, capacity=25)
    problem, changed = pack(instance), [0] * OPERATOR_COUNT
    ways = random_tour(problem, CHANCE)
    for operator in list(range(OPERATOR_COUNT)) * 150:
        before = evaluate(instance, from_tour(instance, ways)).cost
        added, ways = apply(problem, ways, operator, PAPER, CHANCE)
        now = evaluate(instance, from_tour(instance, ways))
        assert (now.cost, now.problems) == (before + added, ())
        changed[operator] += added != 0
    assert min(changed) > 10


def test_greedy_reconnection_finds_the_best_place_for_a_sub_route():
    assert after(greedy_reconnection, [[0, 4, 5, 1, 2, 3, 6, 7]], Stretch(2, 4, False)) == IN_ORDER


def test_distortion_with_no_mixing_lays_a_sub_route_down_last_first():
    assert (
        after(distortion, [[0, 3, 2, 1, 4, 5, 6, 7]], Stretch(2, 5, False), 0.0, CHANCE) == IN_ORDER
    )


def test_rotation_turns_a_stretch_round_to_meet_the_nearest_neighbour():
    tangled = [[0, 1, (4, True), (3, True), (2, True), 5, 6, 7]]
    assert after(rotation, tangled, Stretch(1, 3, False), 1, CHANCE) == IN_ORDER


def test_two_opt_swaps_the_tails_of_two_routes():
    swapped = after(two_opt, [[0, 1, 6, 7], [4, 5, 2, 3]], 3, 8, 0.0)
    assert swapped == Plan([[0, 1, 2, 3], [4, 5, 6, 7]])


def test_merge_split_rebuilds_the_chosen_routes():
    scattered = to_tour(RING, Plan([[7, 2], [5, 0, 3], [1, 6, 4]]))
    merged = from_tour(RING, merge_split(pack(RING), scattered, CHANCE, 3))
    assert evaluate(RING, merged).cost == 10


@pytest.mark.parametrize("seed", range(20))
def test_crossover_and_relinking_give_legal_plans(seed):
    instance = random_instance(seed, tasks=15, virtual=2)
    problem = pack(instance)
    mother, father = (random_tour(problem, CHANCE) for _ in "12")
    assert evaluate(instance, from_tour(instance, cross(problem, mother, father, CHANCE))).feasible
    source, target = (np.pad(ways, (0, 40 - len(ways)), "edge") for ways in (mother, father))
    relinked = evaluate(instance, from_tour(instance, relink(problem, source, target)))
    assert relinked.feasible
    assert relinked.cost <= evaluate(instance, from_tour(instance, father)).cost
