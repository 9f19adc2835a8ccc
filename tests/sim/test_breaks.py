"""Breaks and rests, on days worked out by hand. The lane is H -10- P -10- Q -10- R."""

import pytest

import byway
from helpers.tiny import event, outcome, records, run, scenario, task


def with_breaks(given, *breaks, **more):
    return given | {"fleet": [given["fleet"][0] | {"breaks": list(breaks), **more}]}


def lunch(opens, closes, duration=15):
    return {"window": [opens, closes], "duration": duration}


def break_starts(day):
    return [record["start"] for record in records(day, "break")]


def test_a_break_falls_between_two_roads_inside_its_window():
    day = run(with_breaks(scenario([task("R")]), lunch(15, 25)))
    assert (outcome(day), break_starts(day)) == ((60, 75), [20])


@pytest.mark.parametrize(("closes", "finish"), [(59, 75), (61, 60)])
def test_it_is_not_due_if_the_day_ends_before_its_window_closes(closes, finish):
    assert outcome(run(with_breaks(scenario([task("R")]), lunch(30, closes)))) == (60, finish)


def test_waiting_for_a_window_counts_as_the_break():
    day = run(with_breaks(scenario([task("P", window=[50, 60])]), lunch(20, 55)))
    assert (outcome(day), len(break_starts(day))) == ((20, 60), 1)


@pytest.mark.parametrize(("limit", "rests"), [(60, 0), (30, 1), (25, 2), (10, 5)])
def test_a_rest_comes_before_the_driving_passes_its_limit(limit, rests):
    day = run(with_breaks(scenario([task("R")]), {"after_driving": limit, "duration": 7}))
    assert outcome(day) == (60, 60 + 7 * rests)


@pytest.mark.parametrize(("ends", "served"), [(75, 1), (74, 0)])
def test_a_task_is_left_if_the_break_leaves_no_time_for_it(ends, served):
    given = with_breaks(scenario([task("R")]), lunch(20, 30), shift=[0, ends])
    assert run(given).summary["served"] == served


@pytest.mark.parametrize("policy", ["rr1", "reoptimize"])
@pytest.mark.parametrize("rule", [lunch(10, 10), {"after_driving": 30, "duration": 15}])
def test_a_replan_neither_repeats_a_break_nor_forgets_the_driving_so_far(policy, rule):
    given = scenario([task("Q")], [event(12, "task_added", task=task("R"))])
    day = run(with_breaks(given, rule), policy)
    assert (outcome(day), len(break_starts(day))) == ((60, 75), 1)


def test_a_break_longer_than_its_shift_is_refused():
    given = with_breaks(scenario([task("P")]), lunch(0, 10, 90), shift=[0, 60])
    with pytest.raises(byway.InputError, match=r"fleet\[0\].*breaks.*90.*working day of 60"):
        byway.load(given)


@pytest.mark.parametrize("window", [(11, 12), ("01:00", "02:00"), ("16:00", "17:00")])
def test_a_break_outside_its_shift_gets_a_warning(window, caplog):
    breaks = lunch("09:00", "10:00"), lunch(*window)
    byway.load(with_breaks(scenario([task("P")]), *breaks, shift=["07:00", "15:00"]))
    [warning] = caplog.messages
    assert warning.startswith("fleet[0].breaks[1]: is never taken")
