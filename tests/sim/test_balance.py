"""The prices that balance rounds and keep them apart, on days worked out by hand."""

import pytest

import byway
from helpers.tiny import outcome, road, run, scenario, served, task


@pytest.mark.parametrize(("price", "expected"), [(0.3, (22, 122)), (0.4, (40, 70))])
def test_a_second_vehicle_goes_out_once_the_time_saved_is_worth_the_driving(price, expected):
    # It drives 18 more and saves 52, so the two plans are level at a price of 0.346.
    tasks = [task("P", service_time=50), task("Q", service_time=50)]
    roads = [road("HP"), road("HQ"), road("PQ", 2)]
    given = scenario(tasks, roads=roads, vehicles=2, rules={"finish_price": price})
    assert outcome(run(given)) == expected


def two_streets(**more):
    """Two streets of eight houses. Two vehicles can each serve eight, in one trip."""
    houses = [f"{street}{number}" for street in "AB" for number in range(8)]
    ends = [(f"{s}{n}", f"{s}{n + 1}") for s in "AB" for n in range(7)]
    roads = [{"from": a, "to": b, "cost": 1} for a, b in ends]
    roads += [{"from": "H", "to": "A0", "cost": 50}, {"from": "A7", "to": "B0", "cost": 50}]
    roads += [{"from": "B7", "to": "H", "cost": 50}]
    tasks = [{"id": house, "node": house, "demand": 1} for house in houses]
    given = scenario(tasks, roads=[each | {"oneway": True} for each in roads], **more)
    return given | {"fleet": [{"count": 2, "capacity": 8, "depot": "H", "max_trips": 1}]}


def test_overlap_is_nothing_for_a_street_each_and_high_for_every_other_house():
    houses = [each["id"] for each in two_streets()["tasks"]]
    apart = run(two_streets(plan={"v1": houses[:8], "v2": houses[8:]})).summary
    mixed = run(two_streets(plan={"v1": houses[::2], "v2": houses[1::2]})).summary
    assert apart["cost"] == mixed["cost"] == 2 * 164
    assert apart["overlap"] == 0 < 0.5 < mixed["overlap"]


def test_a_price_on_overlap_gives_each_street_to_one_vehicle_and_is_not_paid():
    day = run(two_streets(rules={"overlap_price": 5}))
    assert len({(vehicle, house[0]) for vehicle, house in served(day)}) == 2
    assert day.summary["cost"] == 2 * 164


def test_the_overlap_is_shown_in_words_only_where_there_is_any(tmp_path):
    houses = [each["id"] for each in two_streets()["tasks"]]
    plans = {"apart": (houses[:8], houses[8:]), "mixed": (houses[::2], houses[1::2])}
    for name, (first, second) in plans.items():
        day = run(two_streets(plan={"v1": first, "v2": second}))
        day.save(tmp_path / name)
        for text in ("\n".join(day.lines()), (tmp_path / name / "report.html").read_text()):
            assert ("of neighbouring tasks have different vehicles" in text) == (name == "mixed")


def test_a_plans_page_says_that_its_search_weighed_a_price(tmp_path):
    # Each takes a stop and is home at 70. The stops are the only pair of neighbours.
    tasks = [task("P", service_time=50), task("Q", service_time=50)]
    roads = [road("HP"), road("HQ"), road("PQ", 2)]
    given = scenario(tasks, roads=roads, vehicles=2, rules={"finish_price": 1, "overlap_price": 3})
    (solution := byway.solve(given)).save(tmp_path)
    assert [solution.summary[key] for key in ("cost", "price", "overlap")] == [40, 73, 1]
    assert "never paid, which come to 73." in (tmp_path / "report.html").read_text()
