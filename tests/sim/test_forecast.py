"""The history of orders, and the futures that are drawn from it and from hazards."""

from dataclasses import replace

import numpy as np
import pytest

import byway
from byway.sim.forecast import Forecast
from byway.sim.snapshot import Snapshot
from byway.support.errors import InputError
from helpers.tiny import event, scenario, task

HISTORY = "day,ordered,node,demand\nmon,0,P,9\nmon,30,Q,2\nmon,10,R,1\ntue,20,P,3\n"


def with_history(tmp_path, text, given=None):
    (tmp_path / "past.csv").write_text(text)
    given = given or scenario([task("P")])
    return byway.load(given | {"forecast": {"history": str(tmp_path / "past.csv")}})


def futures(loaded, count, **changes):
    snapshot = replace(Snapshot.initial(loaded.model), **changes)
    return Forecast.of(loaded.model, 100).draw(snapshot, count, np.random.default_rng(0))


def orders(days):
    return sorted([(order.at, *order.task.demand) for order in day] for day in days)


def test_each_future_is_another_past_days_later_orders(tmp_path):
    loaded = with_history(tmp_path, HISTORY)
    assert orders(futures(loaded, 2)) == [[(10, 1), (30, 2)], [(20, 3)]]
    assert orders(futures(loaded, 2, time=20.0)) == [[], [(30, 2)]]
    assert len({order.task.id for day in futures(loaded, 4) for order in day}) == 6
    assert tmp_path / "past.csv" in loaded.files


def test_dates_and_clock_times_are_read_on_each_orders_own_day(tmp_path):
    text = (
        "date,ordered at,node,demand,window\n"
        "2026-03-02,2026-03-01 17:00,P,1,\n"
        "2026-03-02,2026-03-02 08:30,Q,2,2026-03-02 09:00-10:00\n"
        "2026-03-09,9:15,Q,3,2026-03-09 11:00-12:00\n"
    )
    history = with_history(tmp_path, text).model.history
    assert orders(history) == [[(0, 1), (510, 2)], [(555, 3)]]
    assert [day[-1].task.window for day in history] == [(540, 600), (660, 720)]


def test_a_past_orders_point_joins_a_direct_network(tmp_path):
    given = {
        "network": {"direct": True},
        "fleet": [{"capacity": 5, "depot": {"x": 0, "y": 0}}],
        "tasks": [{"x": 300, "y": 0}],
    }
    model = with_history(tmp_path, "day,ordered,x,y\n1,5,300,400\n", given).model
    assert tuple(model.network.coordinates[model.history[0][0].task.start]) == (300, 400)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,node\n1,P\n", "row 1: needs the column 'ordered'"),
        ("day,ordered,node\n", "has a header but no orders"),
        ("day,ordered,node\n1,5,P\n,5,P\n", "row 3: 'day' is blank"),
        ("day,ordered,node\n1,soon,P\n", "row 2: 'ordered' must be minutes or a time"),
        ("day,ordered,node\n1,5,P\n1,5,Z\n", "row 3: node: unknown node 'Z'"),
        ("day,ordered,node,open,close\n1,5,P,31,77\n1,5,P,77,31\n", "row 3: window: ends before"),
    ],
)
def test_a_fault_in_a_history_names_its_row(tmp_path, text, message):
    with pytest.raises(InputError, match=f"past.csv: {message}"):
        with_history(tmp_path, text)


def test_a_hazard_that_has_not_struck_keeps_its_conditional_chance():
    hazard = {"type": "breakdown", "probability": 0.8, "between": [0, 100]}
    drawn = futures(byway.load(scenario([task("P")], hazards=[hazard])), 1000, time=50.0)
    assert min(each.at for events in drawn for each in events) > 50
    assert sum(map(len, drawn)) / 1000 == pytest.approx(0.4 / 0.6, abs=0.05)


def test_a_demand_at_the_door_is_to_come_until_it_is_found():
    hazard = {"type": "demand_changed", "probability": 1, "factor": 2, "notice": "door"}
    loaded = byway.load(scenario([task("P"), task("Q"), task("R")], hazards=[hazard]))
    tasks = {"q": replace(loaded.model.tasks["q"], demand=(2.0,)), "r": loaded.model.tasks["r"]}
    [[found]] = futures(loaded, 1, time=20.0, tasks=tasks)
    assert (found.at, found.task, found.demand) == (20, "r", (2,))


def test_a_forecast_holds_nothing_of_scripted_events():
    added = event(5, "task_added", task=task("Q", id="secret", refusal_probability=0.5))
    loaded = byway.load(scenario([task("P")], [added]))
    assert "secret" not in repr(Forecast.of(loaded.model, 100))
    assert futures(loaded, 2) == [[], []]
