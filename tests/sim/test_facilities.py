"""Tips and barns, on days worked out by hand. The lane is H -10- P -10- Q -10- R."""

import pytest

import byway
from helpers.tiny import POLICIES, event, outcome, records, road, run, scenario, task

every_policy = pytest.mark.parametrize("policy", POLICIES)
TWO_LOADS = [task("P", 10), task("P", 10, id="again")]


def tip(node, **more):
    return {"id": f"tip {node}", "node": node, **more}


def with_tips(given, *tips, also=()):
    names = [each["id"] for each in tips] + list(also)
    return given | {"facilities": list(tips), "fleet": [given["fleet"][0] | {"facilities": names}]}


def calls(day):
    return [record["facility"] for record in records(day, "facility")]


def test_a_collecting_vehicle_ends_the_day_empty_and_pays_the_fee():
    day = run(with_tips(scenario([task("P")]), tip("R", cost=7, service_time=5)))
    assert (outcome(day), calls(day)) == ((67, 65), ["tip R"])


def test_it_empties_at_the_tip_between_trips_and_not_at_its_depot():
    day = run(with_tips(scenario(TWO_LOADS), tip("R")))
    assert (day.summary["cost"], calls(day)) == (10 + 20 + 20 + 20 + 30, ["tip R"] * 2)


def test_a_depot_that_is_listed_serves_as_a_tip():
    assert run(with_tips(scenario(TWO_LOADS), tip("R"), also=["depot"])).summary["cost"] == 40


@pytest.mark.parametrize(("fee", "cost", "chosen"), [(15, 55, "tip Q"), (25, 60, "tip R")])
def test_a_fee_is_weighed_against_the_longer_drive(fee, cost, chosen):
    day = run(with_tips(scenario([task("P")]), tip("Q", cost=fee), tip("R")))
    assert (day.summary["cost"], calls(day)) == (cost, [chosen])


@pytest.mark.parametrize(("hours", "expected"), [([50, 90], (40, 70)), ([0, 19], (60, 60))])
def test_it_waits_for_a_tip_to_open_and_passes_one_that_has_shut(hours, expected):
    given = with_tips(scenario([task("P")]), tip("Q", window=hours), tip("R"))
    assert outcome(run(given)) == expected


@pytest.mark.parametrize(("bays", "finish"), [(1, 40 + 3 * 8), (2, 40 + 2 * 8), (3, 40 + 8)])
def test_vehicles_queue_for_the_bays(bays, finish):
    tasks = [task("P", 10, id=name) for name in "abc"]
    given = scenario(tasks, vehicles=3, plan={"v1": ["a"], "v2": ["b"], "v3": ["c"]})
    assert outcome(run(with_tips(given, tip("Q", service_time=8, bays=bays)))) == (120, finish)


def test_a_gritter_leaves_full_and_reloads_at_the_barn():
    tasks = [task("R", 10), task("R", 10, id="again")]
    day = run(with_tips(scenario(tasks, cargo="bulk"), tip("Q")))
    assert (day.summary["cost"], calls(day)) == (30 + 10 + 10 + 30, ["tip Q"])


@every_policy
def test_a_vehicle_makes_for_the_other_tip_when_one_shuts(policy):
    given = scenario([task("P")], [event(5, "facility_closed", facility="tip Q")])
    day = run(with_tips(given, tip("Q"), tip("R")), policy)
    assert (day.summary["planned_cost"], outcome(day), calls(day)) == (40, (60, 60), ["tip R"])


@every_policy
def test_a_full_vehicle_with_nowhere_to_go_waits(policy):
    given = scenario([task("Q", 10)], [event(5, "facility_closed", facility="tip Q", until=100)])
    assert outcome(run(with_tips(given, tip("Q")), policy)) == (40, 120)


def test_a_vehicle_that_fills_early_goes_to_the_tip():
    given = scenario(
        [task("P", 5), task("Q", 5)],
        [event(1, "demand_changed", task="p", demand=10)],
        plan={"v1": ["p", "q"]},
    )
    day = run(with_tips(given, tip("R")), "stick")
    assert (day.summary["cost"], calls(day)) == (30 + 10 + 10 + 30, ["tip R"] * 2)


def test_an_unknown_facility_is_named_with_its_place():
    given = with_tips(scenario([task("P")]), tip("Q"), also=["tip Z"])
    with pytest.raises(byway.InputError, match=r"fleet\[0\].facilities.*tip Z"):
        byway.load(given)


@pytest.mark.parametrize("ends", ["RT", "TR"])
def test_a_tip_that_cannot_be_reached_or_left_is_refused(ends):
    roads = [road("HP"), road("PR"), road(ends, oneway=True)]
    with pytest.raises(byway.InputError, match="tip T"):
        byway.run(with_tips(scenario([task("P")], roads=roads), tip("T")))


@pytest.mark.parametrize("window", [[7, 14], ["16:00", "18:00"]])
def test_a_tip_that_is_shut_for_the_whole_shift_gets_a_warning(window, caplog):
    given = with_tips(scenario([task("P")]), tip("Q"), tip("R", window=window))
    given["fleet"][0]["shift"] = ["07:00", "15:00"]
    byway.load(given)
    [warning] = caplog.messages
    assert warning.startswith("facilities[1]: 'tip R' is never used, since its window is outside")


def test_a_tip_that_no_fleet_lists_gets_a_warning(caplog):
    byway.load(with_tips(scenario([task("P")]), tip("Q")) | {"facilities": [tip("Q"), tip("R")]})
    [warning] = caplog.messages
    assert warning.startswith("facilities[1]: 'tip R' is never used, since no fleet has it")
