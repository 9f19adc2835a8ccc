"""What pages say, read without a browser."""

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
    assert "(1 task): qr On QR Lane." in words_in(tmp_path)
