"""What must hold of any day with turns, kerbs, size limits and speeds by the hour."""

import heapq
import random
from cmath import phase
from itertools import combinations, count, pairwise
from math import degrees, inf

import pytest

import byway
from helpers.random_streets import is_usable, random_streets, with_rules_of_files
from helpers.tiny import LOOP, event, road, run, scenario, task

POLICIES = ("stick", "rr1", "return-first:iterations=40", "reoptimize:iterations=40")


@pytest.mark.parametrize("policy", POLICIES)
def test_the_day_passes_its_audit(policy):
    first = 35 * POLICIES.index(policy)
    for seed in range(first, first + 35):
        day = byway.run(with_rules_of_files(random_streets(seed), seed), policy=policy, seed=seed)
        assert day.summary["problems"] == [], seed


def test_an_undisturbed_day_goes_as_planned():
    calm = {"events": [], "hazards": [], "rules.chance": False, "rules.expect_refusals": False}
    compared = 0
    for seed in range(60):
        given = random_streets(seed)
        for facility in given.get("facilities", ()):
            facility.pop("bays", None)  # plans do not foresee queues
        loaded = byway.load(given, overrides=calm)
        summary = run(loaded, "stick").summary
        if is_planned_exactly(loaded.model):
            assert summary["cost"] == pytest.approx(summary["planned_cost"]), seed
            assert summary["finish_time"] == pytest.approx(summary["planned_finish"]), seed
            compared += 1
    assert compared >= 40


def is_planned_exactly(model):
    """Plans may put the turn into a served road before a break, where drivers put it after."""
    return not (model.network.speeds and any(v.has_breaks for v in model.fleet.values()))


def random_round(seed):
    rng = random.Random(f"round {seed}")
    return next(filter(is_usable, (_round(rng) for _ in count())))


def _round(rng):
    """One vehicle's round with tips. A road is named for its ends, and no two share both."""
    nodes = "ABCDEFG"
    pairs = [rng.choice(nodes[:at]) + node for at, node in enumerate(nodes) if at]
    others = [a + b for a, b in combinations(nodes, 2) if a + b not in pairs]
    roads = [road(ends, rng.randint(1, 9)) for ends in pairs]
    roads += [
        road(ends[:: rng.choice([1, -1])], rng.randint(1, 9), oneway=rng.random() < 0.5)
        for ends in rng.sample(others, rng.randint(1, 4))
    ]
    arcs = _arcs(roads)
    walks = [first + second[1] for first in arcs for second in arcs if first[1] == second[0]]
    longer = [walk + arc[1] for walk in walks for arc in arcs if walk[2] == arc[0]]
    turns = []
    for walk in rng.sample(walks, 8) + rng.sample([w for w in longer if len(set(w)) == 4], 1):
        start, *via, end = (arcs[a + b]["id"] for a, b in pairwise(walk))
        price = {"ban": True} if via or rng.random() < 0.5 else {"cost": rng.randint(0, 6)}
        turns.append({"from": start, "to": end, "at": walk[1], **price})
        turns[-1] |= {"via": via} if via else {}
    points = [{"id": node, "x": rng.random(), "y": rng.random()} for node in nodes]
    tips = [{"id": f"tip{n}", "node": rng.choice(nodes), "cost": rng.randint(0, 4)} for n in "12"]
    places = rng.sample([*nodes, *(each["id"] for each in roads)], rng.randint(4, 5))
    prices = {key: {"cost": rng.randint(0, 3)} for key in ("left_turn", "right_turn", "u_turn")}
    return {
        "network": {"nodes": points, "roads": roads, "turns": turns},
        "rules": {"u_turns": rng.choice(["junctions", "dead_ends"]), **prices},
        "facilities": tips,
        "fleet": [{"capacity": 6, "depot": "A", "facilities": ["tip1", "tip2"]}],
        "tasks": [task(place, rng.randint(1, 4)) for place in places],
    }


def _arcs(roads):
    return {e: r for r in roads for e in (r["id"], r["id"][::-1])[: 1 if r.get("oneway") else 2]}


class BruteForce:
    """Tries every way of driving, serving and tipping. A walk is the nodes last driven through."""

    def __init__(self, given):
        self.given, network = given, given["network"]
        self.arcs = _arcs(network["roads"])
        self.points = {node["id"]: complex(node["x"], node["y"]) for node in network["nodes"]}
        self.turning_places = {"A", *(tip["node"] for tip in given["facilities"])}
        self.listed = {
            (t["at"], t["from"], *t.get("via", ()), t["to"]): t for t in network["turns"]
        }
        there = self.reached_from("A")
        there |= self.turning_places & {walk[-1] for walk in there}  # with no heading, after a call
        self.in_reach = {w for w in there if any(end[-1] == "A" for end in self.reached_from(w))}

    def reached_from(self, walk):
        found = {walk}
        while more := {after for each in found for _, after, _ in self.drives(each)} - found:
            found |= more
        return found

    def drives(self, walk):
        """Yield each next road's cost, the walk as far back as it then matters, and its name."""
        for ends, each in self.arcs.items():
            if ends[0] == walk[-1] and (turn := self.turn_cost(walk + ends[1])) < inf:
                after = walk[-2:] + ends[1]
                longer = (after + b for a, b in self.arcs if a == ends[1] and len(after) == 3)
                begins_ban = any(map(self.listed_for, longer))
                yield turn + each["cost"], after if begins_ban else ends, each["id"]

    def least_cost(self):
        tasks = self.given["tasks"]
        queue, seen = [(0, "A", 0, tuple(range(len(tasks))))], set()
        while queue:
            cost, *state = heapq.heappop(queue)
            if (state := tuple(state)) not in seen:
                seen.add(state)
                if state[0][-1] == "A" and state[1:] == (0, ()):
                    return cost
                for more, *after in self.moves(*state):
                    heapq.heappush(queue, (cost + more, *after))
        return inf

    def moves(self, walk, load, left):
        drives = list(self.drives(walk))
        yield from ((cost, after, load, left) for cost, after, _ in drives)
        places = [each for each in [(0, walk, walk[-1]), *drives] if each[1] in self.in_reach]
        for number in left:
            todo = self.given["tasks"][number]
            for cost, after, place in places:
                if place == todo["id"].upper() and load + todo["demand"] <= 6:
                    yield cost, after, load + todo["demand"], tuple(n for n in left if n != number)
        for tip in self.given["facilities"]:
            if load and tip["node"] == walk[-1]:
                yield tip["cost"], walk[-1], 0, left

    def turn_cost(self, walk):
        """The cost of a walk's last turn."""
        if len(walk) < 3:
            return 0
        (before, node, after), rules = walk[-3:], self.given["rules"]
        meeting = sum(node in each["id"] for each in self.given["network"]["roads"])
        if before == after and node not in self.turning_places:
            onward = [walk[:-1] + b for a, b in self.arcs if a == node and b != before]
            is_cornered = all(map(self.is_banned, onward))
            is_junction = meeting >= 3 and rules["u_turns"] == "junctions"
            if self.is_banned(walk) or not (is_cornered or is_junction):
                return inf
        if before != after and self.is_banned(walk):
            return inf
        if "cost" in (listed := self.listed_for(walk[-3:])):
            return listed["cost"]
        if before == after:
            return rules["u_turn"]["cost"]
        a, b, c = (self.points[each] for each in walk[-3:])
        angle = degrees(phase((c - b) / (b - a)))
        if meeting < 3 or abs(angle) < 45:
            return 0
        key = "u_turn" if abs(angle) >= 160 else "left_turn" if angle > 0 else "right_turn"
        return rules[key]["cost"]

    def is_banned(self, walk):
        return any("ban" in self.listed_for(walk[-nodes:]) for nodes in (3, 4))

    def listed_for(self, walk):
        return self.listed.get((walk[1], *(self.arcs[a + b]["id"] for a, b in pairwise(walk))), {})


def test_the_default_solver_finds_the_cheapest_round():
    compared = 0
    for seed in range(20):
        given = random_round(seed)
        summary, least = run(given, "stick").summary, BruteForce(given).least_cost()
        if least < inf:
            assert (summary["cost"], summary["unserved"]) == (least, {}), seed
            compared += 1
    assert compared >= 15


def test_a_vehicle_with_no_heading_has_not_begun_a_ban():
    given = scenario([task("Q")], fleet=[{"capacity": 1, "depot": "P"}])
    given["network"]["turns"] = [{"from": "HP", "via": ["PQ"], "to": "QR", "ban": True}]
    assert run(given | {"rules": {"u_turns": "dead_ends"}}).summary["cost"] == 40


def test_parallel_one_way_roads_are_not_twins():
    roads = [road("HP", oneway=True), road("HP", oneway=True, id="other"), road("PH", 1, id="PH")]
    given = scenario([task("HP")], roads=roads, rules={"u_turns": "junctions"})
    given["network"]["nodes"] = [{"id": "H", "x": 0, "y": 0}, {"id": "P", "x": 1, "y": 0}]
    given["rules"]["u_turn"] = {"cost": 5}
    assert run(given).summary["cost"] == 16


def test_a_split_task_on_a_road_that_is_too_low_for_the_first_fleet():
    fleet = [{"capacity": 5, "depot": "H", "height": height} for height in (4, 2)]
    given = scenario([task("HP", 8, split=True)], roads=[road("HP", max_height=3)], fleet=fleet)
    assert run(given).summary["cost"] == 40


def test_a_load_makes_a_turn_cheaper_than_the_way_round_it():
    fleet = [{"capacity": 9, "depot": "H", "load_rates": [{"up_to": 9, "rate": 1}]}]
    roads = [road("HP"), road("PQ"), road("PP", 1)]
    given = scenario([task("P", 5), task("PQ")], roads=roads, fleet=fleet, plan={"v1": ["p", "pq"]})
    given["network"]["turns"] = [{"from": "HP", "to": "PQ", "cost": 3}]
    assert run(given, "stick").summary["served"] == 2


def test_a_lorry_hands_back_a_task_that_a_closure_leaves_to_a_van():
    roads = [each | ({"max_height": 3} if each["id"] == "PL" else {}) for each in LOOP]
    fleet = [{"capacity": 5, "depot": "H", "height": height} for height in (4, 2)]
    shut = [event(1, "road_closed", road="PQ")]
    given = scenario([task("Q")], shut, roads=roads, fleet=fleet, plan={"v1": ["q"]})
    assert run(given, "stick").summary["served"] == 1
