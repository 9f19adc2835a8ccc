"""Benchmark files with dumping costs, facilities, hours and breaks."""

import csv
import re
from itertools import groupby

import pytest

import byway
from helpers.samples import MCARP, MCARPTIF, WCVRPTW
from helpers.tiny import event, outcome, records, run

SERVICE = 10 + 20 + 30


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "tiny.txt").write_text(text)
        return tmp_path / "tiny.txt"

    return save


def as_network(path, **more):
    return {"network": {"file": str(path)}, **more}


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        # 1-2 and back; then to 2, along both arcs, and back.
        (MCARP, SERVICE + 3 + (3 + 3) + 2 * 100),
        (MCARP.replace("COST : 100", "COST : 0"), SERVICE + 3 + (3 + 3)),
        # 1-2, 2-3 and the site; 3-2 and the site again; home.
        (MCARPTIF, SERVICE + 2 + (2 + 7) + 3 + 2 * 100),
        # The second trip needs a second vehicle, although VEHICLES is 1.
        (MCARPTIF.replace("274", "273"), SERVICE + (2 + 3) + (8 + 7 + 3) + 2 * 100),
        # With a site at the depot too, the second trip ends there.
        (MCARPTIF.replace(": -4", ": -4,1"), SERVICE + 2 + (2 + 3) + 2 * 100),
        (WCVRPTW, 2 + 2 + 1 + 1 + 2),
        # A load of 11 a day leaves one stop to each vehicle.
        (WCVRPTW.replace("40.0", "11"), (2 + 2 + 2) + (3 + 1 + 2)),
        (WCVRPTW.replace("40.0", "11").replace("10.0", "20"), (2 + 2 + 2) + (3 + 1 + 2)),
    ],
)
def test_a_file_costs_the_same_solved_run_or_as_a_network(saved, text, cost):
    path = saved(text)
    solved = byway.solve(path).summary
    assert (solved["cost"], solved["feasible"]) == (cost, True)
    assert run(path).summary["cost"] == cost
    assert run(as_network(path, fleet=[{"id": "lorry"}])).summary["cost"] == cost


def test_with_no_dumping_cost_any_solver_will_do(saved):
    summary = byway.solve(saved(MCARP.replace("COST : 100", "COST : 0")), solver="exact").summary
    assert (summary["cost"], summary["optimal"]) == (69, True)


def test_costs_are_times(saved):
    assert outcome(run(saved(MCARPTIF))) == (274, 274)


def test_waste_collection_is_in_minutes_with_lunch(saved):
    day = run(saved(WCVRPTW))
    # The second service would run past noon, so lunch comes before it.
    at_second = 10 * 60 + 50 + 30 + 4 + 10 + 2
    assert day.moves.query("type == 'serve'")["start"].tolist() == [650, at_second + 60]
    assert day.summary["finish_time"] == at_second + 60 + 30 + 2 + 10 + 4


def test_a_load_a_day_that_could_be_passed_gets_a_warning(saved, caplog):
    byway.load(saved(WCVRPTW))
    assert not caplog.text
    byway.load(saved(WCVRPTW.replace("40.0", "11")))
    assert "stricter max_trips = 1 (a load of 10)" in caplog.text


def test_a_scenario_can_close_or_replace_a_facility(saved):
    closure = event(0, "facility_closed", facility=1)
    shut = run(as_network(saved(MCARPTIF.replace(": -4", ": -4,1")), events=[closure]))
    assert {record["facility"] for record in records(shut, "facility")} == {"-4"}
    free = [{"id": "-4", "node": -4}]
    assert run(as_network(saved(MCARPTIF), facilities=free)).summary["cost"] == 274 - 2 * 100


@pytest.mark.parametrize("text", [MCARP, MCARPTIF])
def test_a_file_cut_short_anywhere_is_refused(saved, text):
    for length in range(len(text) - 1):
        with pytest.raises(byway.InputError, match=r"tiny\.txt: "):
            byway.load(saved(text[:length]))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (MCARP, "serv_cost 20", "serv_cost -2", "line 16: serv_cost must not be negative"),
        (MCARP, "trav_cost 5 ", "", "line 16: .* is not one of the required arcs"),
        (MCARP, "LIST_NOREQ_ARCS :\n", "", "line 18: .* is not one of the required arcs"),
        (MCARP, "LIST_REQ_ARCS :\n", "", "line 15: .* is not one of the other edges"),
        (MCARP, "\nREQ_ARCS : 2", "\nREQ_ARCS : 3", "promises 3 required arcs, but 2 are"),
        (MCARP, "( 3, 1)", "( 3, 7)", "line 3: the header promises 4 nodes, but the roads join 5"),
        (MCARP, "DEPOT : 1", "DEPOT : 9", "line 20: depot: no road meets node 9"),
        (MCARP, "DUMPING_COST : 100\n", "", "no line gives the dumping cost"),
        (MCARPTIF, ": -4", ": -4,5", "line 22: dumping sites: no road meets node 5"),
        (MCARPTIF, ": -4", ": tip", "line 22: each of the dumping sites must be a number"),
        (MCARPTIF, "MAX_TRIP : 274\n", "", "no line gives the longest day"),
        (WCVRPTW, "500 // stops a day\n", "", "line 5: the table comes after 4 lines, not five"),
        (WCVRPTW, "30 //", "0 //", "line 5: the speed must be more than 0"),
        (WCVRPTW, "500 //", "1 //", "line 3: .* limit of 1 stops a day, .* might make 2"),
        (WCVRPTW, "3600", "36000", "line 4: lunch takes all of the depot's hours"),
        (WCVRPTW, "1050 1100", "1075 1100", "line 9: the early start must be a time as HHMM"),
        (WCVRPTW, "1050 1100", "1050 1000", "line 9: the window closes at 1000, before"),
        (WCVRPTW, "1100 1800 6 1", "1100 1800 6 3", "line 9: the type must be 0"),
        (WCVRPTW, "1100 1800 6 1", "1100 1800 6", "line 9: the row has 7 values, not 8"),
        (WCVRPTW, "\n3 ", "\n2 ", "line 10: duplicate node 2"),
        (WCVRPTW, "9999 2", "9999 0", "needs one depot, a row of type 0, but has 2"),
        (WCVRPTW, "9999 2", "1 1", "needs a facility"),
    ],
)
def test_a_fault_is_named_with_its_line(saved, text, old, new, message):
    with pytest.raises(byway.InputError, match=message):
        byway.load(saved(text.replace(old, new)))


@pytest.mark.parametrize("name", ["Lpr-a-02", "Lpr-c-03", "mval4C", "mval9A"])
def test_a_published_mcarp_plan_has_its_published_cost(data, name):
    cost, *lines = (data / f"rich/mcarp/{name}.sol").read_text().splitlines()
    trips = [[f"{u}-{v}" for u, v in re.findall(r"\(S \d+,(\d+),(\d+)\)", line)] for line in lines]
    plan = {"v1": [trip for trip in trips if trip]}
    day = run(as_network(data / f"rich/mcarp/{name}.txt", plan=plan), "stick")
    assert (day.summary["cost"], day.summary["unserved"]) == (int(cost), {})


@pytest.mark.parametrize(("name", "cost"), [("Lpr_IF-c-01", 18761), ("Lpr_IF-c-03", 111921)])
def test_a_published_mcarptif_plan_has_its_published_cost(data, name, cost):
    path = data / f"rich/mcarptif/{name}.txt"
    model = byway.load(path).model
    # An activity's number counts the depot, the sites, the arcs, and each edge both ways.
    names = [None, *(facility.id for facility in model.facilities)]
    names += [task.id for task in model.tasks.values() if not task.reversible]
    for task in model.tasks.values():
        names += [task.id, "-".join(reversed(task.id.split("-")))] * task.reversible
    with path.with_suffix(".sol.csv").open() as file:
        rows = [r for r in csv.DictReader(file) if r["ActivityType"] in ("collect", "offload")]
    plan = {
        f"v{int(route) + 1}": [[names[int(row["ActivityID"])] for row in own]]
        for route, own in groupby(rows, lambda row: row["Route"])
    }
    day = run(as_network(path, plan=plan), "stick")
    assert (day.summary["cost"], day.summary["unserved"]) == (cost, {})
