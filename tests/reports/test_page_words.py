"""What pages say, read without a browser."""

import csv

from markupsafe import Markup

import byway
from helpers.pages import block
from helpers.tiny import event, run, task

UNITS = {"cost": "km", "time": "minutes"}


def words_in(folder):
    return Markup((folder / "report.html").read_text()).striptags()


def test_kilometres_that_a_jam_has_multiplied_are_not_passed_off_as_distance(tmp_path):
    jam = event(0, "traffic", road="HP", factor=2)
    run(block([task("P")], [jam], units=UNITS)).save(tmp_path)
    assert "The day cost 40 km" in words_in(tmp_path)
    assert "can differ from the distance driven" in words_in(tmp_path)
    run(block([task("P")], units=UNITS)).save(tmp_path)
    assert "distance driven" not in words_in(tmp_path)


def test_a_finding_is_not_blamed_for_what_a_calm_day_leaves_unserved(tmp_path):
    byway.stress(block([task("R"), task("P", 50)]), "each-road", jobs=1, out=tmp_path)
    words = words_in(tmp_path)
    assert "road HP closes. That leaves 1 more task unserved." in words
    assert "Cost of that day 0 with work left undone" in words
    assert "own events" not in words
    assert "No vehicle sets out, so the day ends with 0 tasks served" in words


def test_repairs_and_tows_have_their_units(tmp_path):
    events = [
        event(0, "breakdown", vehicle="v1", repair_time=5),
        event(10, "breakdown", vehicle="v1"),
    ]
    run(block([task("R")], events, units=UNITS)).save(tmp_path)
    assert "the repair takes 5 min" in words_in(tmp_path)
    assert "v1 towed home for 10 km" in words_in(tmp_path)


def test_a_replay_names_its_vehicles_colours_and_says_what_is_totalled(tmp_path):
    summary = byway.replay("vans", ["stick"], out=tmp_path).summary
    page = (tmp_path / "report.html").read_text()
    assert page.count('<i class="dot" style="--colour') == summary["as_driven"]["vehicles"]
    assert "totals over the 3 days" in page
    assert "--day" not in words_in(tmp_path).partition("As driven")[0].rpartition("A replay")[2]


def test_policies_that_tie_on_every_day_are_the_same_and_not_unclear(tmp_path):
    byway.compare(block([task("R")]), ["stick", "rr1"], runs=3, jobs=1, out=tmp_path)
    assert "rr1 against stick: the same" in words_in(tmp_path)


def test_unserved_roads_are_named_by_their_street(tmp_path):
    given = block([task("QR", 50)])
    roads = given["network"]["roads"]
    given["network"]["roads"] = [road | {"name": f"{road['id']} Lane"} for road in roads]
    run(given).save(tmp_path)
    assert "(1 task): qr on QR Lane" in words_in(tmp_path)


def test_studies_in_kilometres_own_up_to_jams_where_their_days_can_have_any(tmp_path):
    jams = [event(None, "traffic", probability=0.5, factor=2, between=[0, 0])]
    given = block([task("P")], hazards=jams, units=UNITS)
    byway.compare(given, "stick", runs=2, jobs=1, out=tmp_path / "compare")
    byway.stress(given, "sweep", policy="stick", runs=1, jobs=1, out=tmp_path / "sweep")
    byway.stress(given, "each-vehicle", policy="stick", jobs=1, out=tmp_path / "calm")
    noted = {folder.name for folder in tmp_path.iterdir() if "distance driven" in words_in(folder)}
    assert noted == {"compare", "sweep"}


def test_with_one_policy_the_verdict_is_on_the_cases(tmp_path):
    # Out and back along one road of 10, at 2 or at 1 for each unit of length.
    vary = {"fleet.cost_per_km": [2, 1]}
    study = byway.compare(block([task("P")]), "stick", runs=8, vary=vary, jobs=1, out=tmp_path)
    headline = "cost per km = 1 is better than cost per km = 2: it costs 20 less a day"
    assert headline in repr(study)
    assert headline in words_in(tmp_path)
    assert "second policy" not in words_in(tmp_path)


def test_a_day_can_earn_more_than_it_costs(tmp_path):
    booked = task("P", payment="on_booking", delivery_charge=50)
    run(block([booked], [event(None, "refusal", task="p", notice="door")])).save(tmp_path)
    assert "The day cost -30," in words_in(tmp_path)
    assert "Delivery charges kept -50" in words_in(tmp_path)


def test_a_day_that_only_luck_changed_is_not_said_to_have_gone_to_plan():
    given = block([task("P")], uncertainty={"cost": {"between": [1, 2]}})
    assert "There were no events, but" in repr(run(given))
    assert "Nothing went wrong." in repr(run(block([task("P")])))


def test_stop_times_have_the_satisfaction_of_customers_who_have_a_curve(tmp_path):
    # Served at 10, halfway down the curve.
    run(block([task("P", satisfaction=[0, 20])])).save(tmp_path)
    [row] = csv.DictReader((tmp_path / "stop-times.csv").read_text().splitlines())
    assert row["satisfaction"] == "0.5"
