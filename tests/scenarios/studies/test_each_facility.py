import json

import pytest

import byway
from helpers.command import command
from helpers.tiny import event, road, scenario, task


def two_tips(*events):
    """The round is D-A-N-A-D, costing 6, with the north tip; it is 14 with the south one."""
    ends = {"DA": 2, "AN": 1, "AS": 5}
    return {
        "format": 1,
        "network": {"roads": [road(name, cost) for name, cost in ends.items()]},
        "facilities": [{"id": "north", "node": "N"}, {"id": "south", "node": "S"}],
        "fleet": [{"capacity": 10, "depot": "D", "facilities": ["north", "south"]}],
        "tasks": [{"id": "a", "node": "A", "demand": 4}],
        "events": list(events),
    }


def extra_costs(given, **more):
    findings = byway.stress(given, "each-facility", jobs=1, **more).summary["findings"]
    return {(f["facility"], f["at"]): f["extra_cost"] for f in findings}


@pytest.mark.parametrize("policy", ["stick", "rr1", "reoptimize"])
def test_each_facility_is_closed_at_four_times(policy):
    # At 3 the lorry is at the gate, and turns back: 2 + 1 + 6 + 7. By 4.5 it has unloaded.
    north = {("north", 0): 8, ("north", 1.5): 8, ("north", 3): 10, ("north", 4.5): 0}
    south = {("south", at): 0 for at in (0, 1.5, 3, 4.5)}
    assert extra_costs(two_tips(), policy=policy) == north | south


def test_a_closure_that_is_over_in_time_does_no_harm():
    assert extra_costs(two_tips(), duration=0.25)["north", 1.5] == 0


def test_a_scripted_reopening_does_not_end_a_closure_for_the_day():
    assert extra_costs(two_tips(event(1, "facility_opened", facility="north")))["north", 0] == 8


def test_the_study_is_printed_stored_and_resumed(tmp_path):
    (tmp_path / "day.json").write_text(json.dumps(two_tips()))
    out = tmp_path / "out"
    words = "stress", tmp_path / "day.json", "--mode", "each-facility", "--jobs", 1, "--out", out
    printed = command(*words).stdout
    assert "The worst found: north closes at 3. That adds 10 to the cost." in printed
    assert (out / "findings.csv").read_text().splitlines()[1].startswith("north,3.0,0,10")
    page = (out / "report.html").read_text()
    assert "What closing a facility does" in page
    assert "On this day, north closes at 3." in page
    assert command(*words).stdout == printed


def test_the_worst_case_includes_facilities(tmp_path):
    given = two_tips()
    given["fleet"][0]["count"] = 2
    # With every road doubled and a spare lorry, only a closed tip costs much.
    given["network"]["roads"] += [r | {"id": f"{r['id']}2"} for r in given["network"]["roads"]]
    for runs in (12, 300):
        out = tmp_path / str(runs)
        test = byway.stress(given, "worst-case", events=1, runs=runs, jobs=1, out=out)
        [closure] = test.summary["findings"][0]["events"]
        assert closure == {"at": 3, "type": "facility_closed", "facility": "north"}
        assert byway.run(out / "worst-case.toml").summary["cost"] == 16


def test_a_scenario_without_facilities_is_refused():
    with pytest.raises(byway.InputError, match=r"has no \[\[facilities\]\]"):
        byway.stress(scenario([task("P")]), "each-facility")


def test_a_lorry_left_loaded_is_harm_though_the_day_costs_less():
    given = two_tips()
    given["facilities"].pop()
    given["fleet"][0]["facilities"].pop()
    test = byway.stress(given, "each-facility", jobs=1)
    assert test.findings["stranded"].tolist() == [1, 1, 1, 0]
    assert test.summary["verdict"].endswith("That leaves 1 vehicle stranded.")
    given["events"] = [event(3, "facility_closed", facility="north")]
    assert "v1 could not get home, or to an open facility" in str(byway.run(given))
