import json
from itertools import combinations
from math import log

import pytest

import byway
from byway.reports.studies.sweep import sweep_headline
from helpers.command import command
from helpers.tiny import LOOP, event, road, run, scenario, task


def stress(given, mode, **more):
    return byway.stress(given, mode, **{"policy": "rr1", "jobs": 1, **more})


def test_roads_are_ranked_by_tasks_unserved_and_then_by_cost(tmp_path):
    given = scenario([task("P"), task("R")], [event(5, "road_opened", road="QR")], roads=LOOP)
    (tmp_path / "day.json").write_text(json.dumps(given))
    done = command(
        "stress", tmp_path / "day.json", "--mode", "each-road", "--out", tmp_path, "--json"
    )
    findings = json.loads(done.stdout)["findings"]
    assert [(f["road"], f["unserved"], f["extra_cost"]) for f in findings] == [
        ("HP", 2, -60),
        ("QR", 1, -40),
        ("PQ", 0, 30),
        ("PL", 0, 0),
        ("LQ", 0, 0),
    ]
    assert (tmp_path / "findings.csv").read_text().splitlines()[1].startswith("HP,2,-60")


def test_each_vehicle_is_lost_at_several_times():
    findings = stress(
        scenario([task("R")], vehicles=2, plan={"v1": ["r"]}), "each-vehicle"
    ).findings
    assert len(findings) == 8
    assert findings.iloc[0][["vehicle", "at", "extra_cost"]].tolist() == ["v1", 30, 60]


def test_contingencies_are_described_by_street_and_by_the_clock():
    given = scenario([task("P")], roads=[road("HP", name="Hill Path")])
    given["fleet"][0]["shift"] = ["08:00", "12:00"]
    assert "Hill Path (HP) closes at 08:00" in str(stress(given, "worst-case"))
    assert "v1 is lost at 08:05  " in str(stress(given, "each-vehicle"))


LOSS = {"type": "breakdown", "probability": 0.02, "between": 0}


def test_the_sweep_finds_the_level_that_theory_gives():
    # The only vehicle survives level k with chance 0.98 ** k.
    summary = stress(scenario([task("P")], hazards=[LOSS]), "sweep", target=0.8, runs=200).summary
    low, high = summary["interval"]
    assert 7 < low < log(0.8) / log(0.98) < high < 17
    assert summary["findings"][0]["level"] > summary["breaking_point"]


def test_a_target_that_always_holds_is_said_to():
    jams = {"type": "traffic", "count": 0.1}
    summary = stress(scenario([task("P")], hazards=[jams]), "sweep", runs=3).summary
    assert summary["breaking_point"] is None
    assert "holds at every level tried, up to 64 times the usual risk" in summary["verdict"]


def test_travel_times_are_the_same_at_every_level_of_a_sweep():
    hazards = [{"type": "travel_time", "spread": 1}, {"type": "traffic", "count": 1e-9}]
    given = scenario([task("R", window=[0, 31])], hazards=hazards)
    assert "even on days with no mishap" in stress(given, "sweep", runs=10).summary["verdict"]


def test_each_hazard_is_scored_by_one_event():
    hazards = [LOSS, {"type": "refusal", "count": 3}, {"type": "travel_time", "spread": 0.1}]
    risks = stress(scenario([task("P")], hazards=hazards), "sweep", runs=3).risks.set_index(
        "hazard"
    )
    scores = risks[["occurrence", "severity", "detection"]].T.to_dict("list")
    assert scores == {"breakdown": [2, 10, 1], "refusal": [9, 1, 9], "travel_time": [7, 1, 10]}


def test_a_frequent_and_hidden_hazard_that_does_no_harm_ranks_last():
    fuller = {"type": "demand_changed", "probability": 0.9, "factor": 1.1, "notice": "door"}
    jam = {"type": "traffic", "road": "HP", "probability": 0.1, "factor": 1.5, "between": 0}
    result = stress(scenario([task("P")], hazards=[fuller, jam, LOSS]), "sweep", runs=3)
    # The loss takes all the work on 2% of days. The jam adds half the cost on 10% of them.
    harms = result.risks[["hazard", "harm"]].to_numpy().tolist()
    assert harms == [["breakdown", 0.1], ["traffic", 0.05], ["demand_changed", 0]]
    assert "breakdown does most harm: on an average day it loses 2% of the tasks" in str(result)


def test_a_hazard_that_hurts_only_when_it_recurs_is_measured_at_its_own_rate():
    # Either vehicle can do the work alone, but both are always lost.
    given = scenario([task("P")], vehicles=2, hazards=[LOSS | {"probability": 1}])
    [risk] = stress(given, "sweep", runs=3).summary["risks"]
    assert (risk["service_lost"], risk["daily_service_lost"]) == (0, 1)


def test_critical_roads_are_grouped_by_street(tmp_path):
    high = [road(ends, name="High Street") for ends in ("HP", "PQ", "QR")]
    given = scenario([task(n) for n in "PQBC"], roads=[*high, road("HA"), road("AB"), road("HC")])
    result = stress(given, "each-road", out=tmp_path)
    assert [(s["street"], s["roads"], s["unserved"]) for s in result.summary["streets"]] == [
        ("High Street", ["HP", "PQ"], 2),
        (None, ["HC"], 1),
        (None, ["HA"], 1),
        (None, ["AB"], 1),
    ]
    assert len(result.findings) == 6
    assert str(result).count("\nHigh Street ") == 1
    assert (tmp_path / "report.html").read_text().count("<th>High Street</th>") == 1


def two_banks():
    """Two grids, joined by two bridges: either alone is a detour, and both cut off five tasks."""
    west, east = "HABCDEFGI", "JKLMNOPQR"
    links = [(n, n + 1) for n in range(9) if n % 3 < 2] + [(n, n + 3) for n in range(6)]
    roads = [road(bank[a] + bank[b], 3) for bank in (west, east) for a, b in links]
    roads += [road("BJ", 4), road("IP", 5), road("HD", 5)]
    return scenario([task(node, 2) for node in "KLNOR"], roads=roads, vehicles=3)


@pytest.mark.parametrize("duration", [None, 30])
def test_the_worst_case_is_the_one_that_brute_force_finds(duration):
    given = byway.load(two_banks())
    found = stress(given, "worst-case", runs=200, duration=duration).summary["findings"][0]
    # No later closure can hurt more than one that vehicles meet from the start, if it lasts.
    times = [0] if duration is None else sorted({e["at"] for e in found["events"]})
    until = [{"at": at} if duration is None else {"at": at, "until": at + duration} for at in times]
    closures = [
        {"type": "road_closed", "road": r, **u} for r in given.model.network.road_ids for u in until
    ]
    plan = {"plan": run(given).trace[0]["trips"]}
    days = (
        run(two_banks() | plan | {"events": list(pair)}, "rr1")
        for pair in combinations(closures, 2)
    )
    worst = max((len(day.summary["unserved"]), day.summary["cost"]) for day in days)
    assert (found["unserved"], found["cost"]) >= worst
    if duration is None:
        assert ({e["road"] for e in found["events"]}, found["unserved"]) == ({"BJ", "IP"}, 5)


def test_events_that_do_not_matter_are_dropped_and_the_rest_saved_as_a_scenario(tmp_path):
    (tmp_path / "roads.csv").write_text("id,from,to,cost\nHP,H,P,1\nPQ,P,Q,1\nPQ2,P,Q,2\n")
    given = scenario([task("Q")], vehicles=4, hazards=[LOSS]) | {"network": {"file": "roads.csv"}}
    (tmp_path / "day.json").write_text(json.dumps(given))
    [worst, *_] = stress(
        tmp_path / "day.json", "worst-case", events=1, out=tmp_path / "out"
    ).summary["findings"]
    again = run(tmp_path / "out" / "worst-case.toml", "rr1").summary
    assert (again["cost"], len(again["unserved"])) == (worst["cost"], worst["unserved"])

    alone = scenario([task("P")], roads=[road("HP"), road("PQ"), road("QR")])
    [worst, *_] = stress(alone, "worst-case", events=3, runs=60).summary["findings"]
    assert (len(worst["events"]), worst["unserved"]) == (1, 1)


@pytest.mark.parametrize(
    ("mode", "more", "message"),
    [
        ("each-street", {}, "mode: must be 'sweep', 'each-road'"),
        ("sweep", {}, "nothing to sweep"),
        ("sweep", {"target": 95}, "target: must be at most 1"),
        ("each-road", {"events": 2}, "events: is not an option of each-road"),
    ],
)
def test_bad_options(mode, more, message):
    with pytest.raises(byway.InputError, match=message):
        stress(scenario([task("P")]), mode, **more)


def test_a_hazard_is_weighed_against_what_is_spent_though_charges_kept_exceed_that():
    # The calm day drives 20 and keeps 50. A jam doubles the driving.
    booked = task("P", payment="on_booking", delivery_charge=50)
    jam = event(None, "traffic", road="HP", probability=0.5, factor=2, between=[0, 0])
    given = scenario([booked], [event(None, "refusal", task="p", notice="door")], hazards=[jam])
    [risk] = byway.stress(given, "sweep", policy="stick", runs=1, jobs=1).summary["risks"]
    assert (risk["extra_cost"], risk["cost_share"], risk["severity"]) == (20, 1, 10)


def test_roads_with_only_a_number_are_grouped_by_the_street_they_are_near():
    lanes = [road("PQ") | {"id": "71"}, road("QR") | {"id": "72"}]
    given = scenario([task("R")], roads=[road("HP", name="High Street"), *lanes])
    result = stress(given, "each-road")
    assert [street["roads"] for street in result.summary["streets"]] == [["HP"], ["71", "72"]]
    assert "unnamed roads near High Street" in str(result)


def test_no_other_finding_is_a_smaller_one_with_a_harmless_event_added():
    given = scenario([task("P"), task("A")], roads=[road("HP"), road("HA"), road("HB")], vehicles=3)
    findings = stress(given, "worst-case", events=2, runs=1000).summary["findings"]
    assert len(findings) > 1
    assert not [e for finding in findings for e in finding["events"] if e.get("road") == "HB"]


def test_hazards_are_named_in_plain_words():
    closure = {"type": "road_closed", "count": 1}
    result = stress(scenario([task("R")], hazards=[closure]), "sweep", runs=10)
    assert "road closure does most harm" in str(result).lower()


def test_a_breaking_point_whose_interval_has_no_end_may_be_luck():
    findings = [{"level": level, "service_level": 1 - level / 100} for level in (0, 1, 2)]
    summary = {"target": 0.99, "findings": findings, "breaking_point": 1, "interval": [0.5, None]}
    assert "may be luck" in sweep_headline(summary)
    assert "0.5 to 1.5" in sweep_headline(summary | {"interval": [0.5, 1.5]})
