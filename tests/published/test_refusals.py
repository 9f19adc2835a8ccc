"""Maji et al.: parallel paths, load rates, payments and the five scenarios."""

import json
from statistics import fmean

import pytest

import byway
from byway.sim.audit.audit import audit
from helpers.tiny import POLICIES, event, records, road, run, scenario, task

BANDS = [{"up_to": 4, "rate": 0.5}, {"up_to": 10, "rate": 1}]


def with_load(tasks, events=(), *, fleet=(), cargo="parcels", **more):
    given = scenario(tasks, events, cargo=cargo, **more)
    given["fleet"][0] |= {"load_rates": BANDS, **dict(fleet)}
    return given


def maji(data, paths, **changes):
    tables = json.loads((data / "papers" / "maji-10.json").read_text())
    roads = [
        {"id": f"{a}-{b}/{p}", "from": a, "to": b, "oneway": True}
        | {"length": km[p], "cost": km[p] * tables["cost_per_km"][a][b][p]}
        for a, row in enumerate(tables["distance_km"])
        for b, km in enumerate(row)
        for p in range(paths if km else 0)
    ]
    demands = (16, 10, 8, 12, 15, 7, 15, 10, 12)  # Table 3
    rates = ((25, 0.2), (50, 0.3), (75, 0.4), (105, 0.6))  # Table 4
    fleet = {"capacity": 105, "depot": 0, "max_trips": 1}
    fleet["load_rates"] = [{"up_to": top, "rate": rate} for top, rate in rates]
    tasks = [{"node": node, "demand": demand} for node, demand in enumerate(demands, 1)]
    for each, chance in zip(tasks, changes.pop("chances", ()), strict=False):
        each["refusal_probability"] = chance
    network = {"direct": True, "roads": roads}
    return {"cargo": "parcels", "network": network, "fleet": [fleet], "tasks": tasks, **changes}


@pytest.mark.parametrize("solver", ["ruin-recreate", "fireworks"])
@pytest.mark.parametrize(
    ("paths", "no_refusal", "known_at_start", "expected"),
    [(1, 5863.4, 4865.9, 8945.72), (3, 5517.6, 4509.9, 8640.12)],
)
def test_the_six_exact_optima(data, solver, paths, no_refusal, known_at_start, expected):
    morning, policy = {"solver": solver}, f"reoptimize:solver={solver}"
    assert run(maji(data, paths, morning=morning)).summary["cost"] == pytest.approx(no_refusal)
    refusal = [event(None, "refusal", task="4", notice="start")]
    day = run(maji(data, paths, events=refusal, morning=morning), policy)
    assert day.summary["cost"] == pytest.approx(known_at_start)
    risky = maji(data, paths, chances=(0.2, 0.4, 1, 0.3, 0.6, 1, 0.5, 0.2, 1))
    assert byway.solve(risky, solver=solver).summary["cost"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cargo", "load_cost"),
    [
        ("parcels", 10 * 7 * 1 + 10 * 4 * 0.5),  # 4 is in the first band
        ("collect", 10 * 4 * 0.5 + 10 * 7 * 1),  # the far one first
        ("bulk", 10 * 10 + 10 * 7 + 20 * 3 * 0.5),  # it leaves full, and brings 3 back
    ],
)
def test_each_road_costs_its_length_times_the_load_times_the_rate(cargo, load_cost):
    summary = run(
        with_load([task("P", 3), task("Q", 4)], cargo=cargo, fleet={"max_trips": 1})
    ).summary
    assert (summary["load_cost"], summary["cost"]) == (load_cost, 40 + load_cost)
    assert summary["planned_cost"] == summary["cost"]


def test_a_road_that_is_served_is_paid_for_with_the_load_on_entering_it():
    assert run(with_load([task("HP", 6)])).summary["cost"] == 10 + 10 * 6 + 10


@pytest.mark.parametrize("direct", [True, False])
@pytest.mark.parametrize(
    ("demand", "way_out", "cost"), [(1, "long", 20), (3, "mid", 30), (8, "short", 46)]
)
def test_each_leg_takes_the_path_that_suits_its_load(direct, demand, way_out, cost):
    # With haulage h they cost 10 + 20h, 18 + 8h and 30 + 2h; h is 0.5, 1.5 and 8.
    ways = (("long", 10, 20), ("mid", 18, 8), ("short", 30, 2))
    roads = [road("HP", price, id=name, length=length) for name, price, length in ways]
    given = with_load([task("P", demand)], roads=roads)
    given["network"]["direct"] = direct
    day = run(given)
    assert [drive["road"] for drive in records(day, "drive")] == [way_out, "long"]
    assert day.summary["cost"] == day.summary["planned_cost"] == cost + 10


def test_traffic_does_not_multiply_the_cost_of_the_load():
    day = run(with_load([task("P", 2)], [event(0, "traffic", road="HP", factor=3)]))
    assert day.summary["cost"] == 30 + 10 * 2 * 0.5 + 30


@pytest.mark.parametrize("policy", POLICIES[:2])
@pytest.mark.parametrize(
    ("notice", "cost"),
    [
        ("start", 20 + 10 * 3 * 0.5),
        ("previous_stop", 20 + 10 * 7 + 10 * 4 * 0.5),
        ("door", 40 + 10 * 7 + 30 * 4 * 0.5),
    ],
)
def test_the_earlier_a_refusal_is_known_the_less_it_costs(policy, notice, cost):
    tasks = [task("P", 3), task("Q", 4, refusal_probability=1)]
    given = with_load(tasks, plan={"v1": ["p", "q"]}, rules={"refusal_notice": notice})
    assert run(given, policy).summary["cost"] == cost


@pytest.mark.parametrize(("payment", "kept"), [("on_booking", 40), ("on_delivery", 0)])
def test_a_prepaid_charge_is_kept_after_a_refusal(payment, kept):
    paid = {"payment": payment, "delivery_charge": 40}
    given = scenario([task("P", **paid), task("Q", **paid)], [event(None, "refusal", task="p")])
    summary = run(given).summary
    assert (summary["charges_kept"], summary["cost"]) == (kept, 40 - kept)


def test_no_charge_is_kept_for_a_cancellation_or_a_second_attempt():
    paid = {"payment": "on_booking", "delivery_charge": 40}
    events = [event(None, "refusal", task="p", retry_after=5), event(1, "task_cancelled", task="q")]
    assert (
        run(scenario([task("P", **paid), task("Q", **paid)], events)).summary["charges_kept"] == 0
    )


def test_refusals_are_drawn_with_each_tasks_own_probability():
    tasks = [task("P", refusal_probability=0.2), task("Q", refusal_probability=0.7), task("R")]
    model = byway.load(scenario(tasks)).model
    days = [{event.task for event in model.draw_events(seed, 0)} for seed in range(2000)]
    shares = [fmean(name in day for day in days) for name in "pqr"]
    assert shares == pytest.approx([0.2, 0.7, 0], abs=0.03)


def test_the_planner_leaves_a_likely_refusal_until_last():
    triangle = [road("HP"), road("PQ"), road("HQ")]
    tasks = [task("P", 6, refusal_probability=1), task("Q", 4)]
    given = with_load(tasks, roads=triangle, fleet={"max_trips": 1})
    careful, heedless = (
        byway.solve({**given, "rules": {"expect_refusals": expects}}).summary
        for expects in (True, False)
    )
    assert [stop["id"] for stop in careful["routes"][0]["tasks"]] == ["q", "p"]
    assert [stop["id"] for stop in heedless["routes"][0]["tasks"]] == ["p", "q"]
    assert (careful["cost"], heedless["cost"]) == (30 + 100 + 60 + 60, 30 + 100 + 20)


def test_the_audit_sees_a_wrong_load_cost_a_dearer_path_and_a_charge_not_due():
    roads = [road("HP", 10, id="long", length=20), road("HP", 30, id="short", length=2)]
    given = byway.load(with_load([task("P", 8)], roads=roads))
    trace = run(given).trace
    out = next(at for at, record in enumerate(trace) if record["type"] == "drive")

    def problems(**changes):
        return " ".join(audit(given.model, [*trace[:out], trace[out] | changes, *trace[out + 1 :]]))

    assert "it costs 46, not 30" in problems(cost=30.0)
    assert "where a path costs 46" in problems(road="long", cost=170.0, start=trace[out]["t"] - 10)
    assert "no such sum is due" in problems(type="charge_kept", task="p", cost=-5.0)


def test_the_example_says_what_an_earlier_notice_is_worth():
    vary = {"rules.refusal_notice": ["door", "previous_stop", "start"]}
    found = byway.compare("refusals", ["reoptimize:iterations=200"], runs=12, vary=vary, jobs=1)
    one_stop_ahead, before_loading = (pair["cost"] for pair in found.summary["case_differences"])
    assert before_loading["interval"][1] < one_stop_ahead["difference"] < 0
    assert "Against refusal notice = door" in repr(found)
    assert "Differences between cases" in found._repr_html_()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tasks.refusal_probability": 1.5}, r"tasks\[0\].refusal_probability: must be at most 1"),
        ({"tasks.refusal_probability": -0.1}, r"tasks\[0\].refusal_probability: must not be neg"),
        ({"fleet.load_rates": BANDS[::-1]}, r"fleet\[0\].load_rates: the bands are out of order"),
        ({"fleet.load_rates": BANDS[:1]}, r"fleet\[0\].load_rates: .* short of the capacity of 10"),
        ({"tasks.payment": "cash"}, r"tasks\[0\].payment: must be 'on_delivery' or 'on_booking'"),
    ],
)
def test_bad_figures_are_refused_by_key(change, message):
    with pytest.raises(byway.InputError, match=message):
        byway.load(with_load([task("P")]), overrides=change)


def test_a_table_of_stops_has_probabilities_and_payments(tmp_path):
    (tmp_path / "stops.csv").write_text(
        "Node;Refusal probability;Payment;Delivery charge\nP;0,25;COB;4\nQ;40%;Cash on delivery;4\n"
    )
    tasks = byway.load(scenario([{"file": str(tmp_path / "stops.csv")}])).model.tasks.values()
    assert [(t.terms.refusal, t.terms.kept_charge) for t in tasks] == [(0.25, 4), (0.4, 0)]
