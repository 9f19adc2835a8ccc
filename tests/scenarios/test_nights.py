"""Clock times on shifts that pass midnight."""

from math import inf

import pytest

import byway
from byway.scenarios.schema.base import Period, validate
from byway.scenarios.schema.clock import ClockReader, keep_on_first_day
from byway.scenarios.schema.fleet import FleetTable
from helpers.tiny import event, outcome, run, scenario, task

NIGHT, EARLY = ["22:00", "06:00"], ["04:00", "12:00"]


def on_shifts(shifts, tasks, events=(), **more):
    fleet = [{"capacity": 10, "depot": "H", "shift": shift} for shift in shifts]
    return scenario(tasks, events, **more) | {"fleet": fleet}


def window(given, *shifts):
    return byway.load(on_shifts(shifts, [task("P", window=given)])).model.tasks["p"].window


@pytest.mark.parametrize("shift", [NIGHT, ["22:00", "30:00"], [1320, 1800], [1320, "06:00"]])
def test_a_call_after_midnight_comes_after_the_first_round(shift):
    call = event("01:00", "task_added", task=task("Q"))
    assert outcome(run(on_shifts([shift], [task("P")], [call]), "stick")) == (60, 1540)


@pytest.mark.parametrize(
    ("given", "hours"),
    [
        (["01:00", "02:00"], (25, 26)),
        (["23:00", "01:00"], (23, 25)),
        (["23:00", "07:00"], (23, 31)),
        (["05:00", "07:00"], (29, 31)),
        (["00:00", "00:00"], (24, 24)),
        (["25:00", "02:00"], (25, 26)),
        (["01:00", "26:00"], (25, 26)),
        (["20:00", "23:00"], (20, 23)),
        (["09:00", "10:00"], (9, 10)),
        (["00:00", "24:00"], (0, 48)),
        ([None, "07:00"], (0, 31)),
        ([None, "21:00"], (0, 21)),
        (["01:00", None], (25, inf)),
        ([60, 120], (1, 2)),
    ],
)
def test_a_window_on_a_night_shift(given, hours):
    assert window(given, NIGHT) == (60 * hours[0], 60 * hours[1])


def test_shifts_that_meet_share_no_window():
    shifts = ["06:00", "14:00"], ["14:00", "22:00"], NIGHT
    assert window(["05:00", "06:00"], *shifts) == (1740, 1800)
    assert window(["06:00", "07:00"], *shifts) == (360, 420)
    assert window([None, "07:00"], *shifts) == (0, 420)


def test_a_shift_that_ends_at_midnight_does_not_pass_it():
    assert window(["23:00", "00:00"], ["16:00", "00:00"]) == (1380, 1440)
    assert window(["00:00", "18:00"], ["16:00", "00:00"]) == (0, 1080)


@pytest.mark.parametrize(
    ("given", "shifts", "says"),
    [
        (["04:30", "05:00"], [NIGHT, EARLY], "window: 04:30 to 05:00 is ambiguous.*28:30 to 29:00"),
        (["01:00", None], [NIGHT, None], "01:00 is ambiguous.*25:00"),
        (["05:00", "23:00"], [NIGHT], "ambiguous"),
        ([0, 1], [NIGHT, ["01:00", "05:00"]], r"fleet\[1\]: shift: .*25:00 to 29:00"),
        (["23:30", "23:00"], [NIGHT], "ends before it starts"),
        (["03:00", "02:00"], [NIGHT], "ends before it starts"),
        (["23:00", "01:00"], [EARLY], "ends before it starts"),
        (["23:00", "soon"], [NIGHT], r"window\[1\]: must be a number, or a clock time"),
    ],
)
def test_a_doubtful_window_is_refused(given, shifts, says):
    with pytest.raises(byway.InputError, match=says):
        window(given, *shifts)


def test_events_hazards_and_tables_keep_the_rule(tmp_path):
    (tmp_path / "stops.csv").write_text("id,node,window\np,P,23:30-00:30\n")
    closure = event("05:00", "road_closed", road="QR", until="08:00")
    hazards = [{"type": "traffic", "count": 1, "between": ["23:00", "02:00"]}]
    stops = [{"file": str(tmp_path / "stops.csv")}]
    model = byway.load(on_shifts([NIGHT], stops, [closure], hazards=hazards)).model
    assert model.tasks["p"].window == (1410, 1470)
    assert (model.events[0].at, model.events[0].until) == (1740, 1920)
    assert tuple(model.hazards[0].between) == (1380, 1560)
    assert model.clock


def test_a_new_key_of_a_fleet_goes_by_its_own_shift():
    class WithMeal(FleetTable):
        meal: Period

    clock = ClockReader([(1320, 1800), (240, 720)])
    given = [{"shift": shift, "meal": ["05:00", "05:30"]} for shift in (NIGHT, EARLY)]
    assert [validate(WithMeal, each, clock).meal for each in given] == [[1740, 1770], [300, 330]]


def test_times_that_are_known_to_be_today_are_kept_there():
    given = on_shifts([["00:10", "00:30"], ["23:00", "25:00"]], [task("P", window=["00:20", 40])])
    keep_on_first_day([*given["fleet"], *given["tasks"]], ("shift", "window"))
    model = byway.load(given).model
    assert [van.shift for van in model.fleet.values()] == [(10, 30), (1380, 1500)]
    assert model.tasks["p"].window == (20, 40)
    assert model.clock
