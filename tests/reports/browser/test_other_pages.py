import json
import shlex

import pytest
from playwright.sync_api import expect

import byway
from helpers.command import command
from helpers.pages import block, breakdown_day, centre, colour_at, field, settle, tip_at
from helpers.tiny import event, task

JAMS = [event(None, "traffic", probability=0.5, factor=[2, 4], between=[0, 0])]
CLOSURES = [event(None, "road_closed", probability=0.02, between=[0, 0])]
POLICIES = ["stick", "return-first"]
MAKERS = {
    "run": lambda out: byway.run("parcels", policy="rr1").save(out),
    "solve": lambda out: byway.solve(breakdown_day()).save(out),
    "locate": lambda out: byway.locate("depots", iterations=3).save(out),
    "compare": lambda out: byway.compare(
        block([task("R")], hazards=JAMS),
        POLICIES,
        runs=6,
        vary={"fleet.count": [1, 2]},
        jobs=1,
        out=out,
    ),
    "replay": lambda out: byway.replay("vans", ["stick"], out=out),
    "sweep": lambda out: byway.stress(
        block([task("R")], hazards=CLOSURES), "sweep", runs=6, jobs=1, out=out
    ),
    **{
        mode: lambda out, mode=mode: byway.stress(
            breakdown_day(), mode, policy="rr1", jobs=1, out=out
        )
        for mode in ("each-road", "each-vehicle", "worst-case")
    },
}


@pytest.mark.parametrize("kind", MAKERS)
def test_every_page_fits_a_phone_and_is_rebuilt_byte_for_byte(visit, tmp_path, kind):
    MAKERS[kind](tmp_path)
    sheets = ["route-sheets.html"] if kind in ("run", "solve") else []
    assert sorted(path.name for path in tmp_path.rglob("*.html")) == ["report.html", *sheets]
    written = (tmp_path / "report.html").read_bytes()
    (tmp_path / "report.html").unlink()
    assert byway.report(tmp_path).read_bytes() == written
    page = visit(tmp_path, width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.locator(".verdict")).to_be_visible()
    for title in page.locator(".chart .axis > text").all_text_contents():
        assert title in ("Days", "Stops") or title.endswith(")")


def test_a_comparison_has_its_verdict_and_commands_that_repeat_the_worst_days(visit, tmp_path):
    source = tmp_path / "it's <b>wet.json"
    source.write_text(json.dumps(block([task("R"), task("Q")], hazards=JAMS)))
    comparison = byway.compare(source, POLICIES, runs=12, jobs=1, out=tmp_path)
    summary, page = json.loads((tmp_path / "results.json").read_text()), visit(tmp_path)
    expect(page.locator("h1")).to_have_text("it's <b>wet")
    expect(page.locator(".verdict")).to_have_text(summary["verdict"])
    means = [policy["mean_cost"] for policy in summary["policies"]]
    assert list(map(float, field(page, "mean_cost"))) == pytest.approx(means, abs=0.005)
    worst = page.locator(".worst tbody tr:has(code)").first
    _, *arguments = shlex.split(worst.locator("code").inner_text())
    repeated = json.loads(command(*arguments, "--json").stdout)["cost"]
    assert repeated == comparison.runs.query("policy == 'stick'")["cost"].max()
    assert float(worst.locator(".own").inner_text()) == pytest.approx(repeated, abs=0.005)


def test_a_sweep_marks_its_breaking_point_and_ranks_its_risks(visit, tmp_path):
    summary = MAKERS["sweep"](tmp_path).summary
    page, point = visit(tmp_path), summary["breaking_point"]
    assert float(*field(page, "breaking_point")) == pytest.approx(point, abs=0.005)
    expect(page.locator(".chart").first).to_contain_text(f"breaking point {point:g}")
    expect(page.locator("[data-part=risks] tbody th")).to_have_text(["road closure"])


def test_roads_are_coloured_by_what_closing_them_does(visit, tmp_path):
    byway.stress(block([task("R")]), "each-road", jobs=1, out=tmp_path)
    page = visit(tmp_path)
    depot = centre(page.locator(".static-map .depot-pin"))
    # The view is centred on the harmful roads, which span (0, 0) to (20, 10).
    step = (centre(page.locator(".static-map .map")) - depot) / (10 - 5j)
    only_way, costlier, spare = (depot + step * spot for spot in (5, 10 - 5j, 15))
    assert tip_at(page, only_way) == ["HP: 1 task unserved, cost -60"]
    assert tip_at(page, costlier) == ["PQ: 0 tasks unserved, cost +2"]
    assert (
        len({tuple(colour_at(page, spot, "ground")) for spot in (only_way, costlier, spare)}) == 3
    )
    expect(page.locator("[data-part=roads] .legend")).to_contain_text("adds 1 to 2 (2)")


def test_the_worst_case_is_described_and_animated(visit, tmp_path):
    given = block([task("R"), task("Q")])
    byway.stress(given, "worst-case", events=1, policy="stick", jobs=1, out=tmp_path)
    page = visit(tmp_path)
    expect(page.locator(".verdict")).to_contain_text("That leaves 2 tasks unserved")
    expect(page.locator("[data-part=story]")).to_contain_text("0 tasks served and 2 unserved")
    expect(page.locator(".so-far")).to_contain_text("0 served, 2 unserved")


def test_a_solution_shows_its_routes_and_convergence(visit, tmp_path):
    byway.solve(block([task("QR", 10), task("P", 10)])).save(tmp_path)
    page = visit(tmp_path)
    assert (field(page, "cost"), field(page, "routes")) == (["80"], ["2"])
    expect(page.locator(".chart")).to_contain_text("Search time (seconds)")
    depot = centre(page.locator(".depot-pin"))
    along_qr = depot + (centre(page.locator(".map")) - depot) / (10 - 5j) * (15 - 10j)
    [words] = tip_at(page, along_qr)
    other = {"qr: trip 1": "Trip 2", "qr: trip 2": "Trip 1"}[words]
    page.get_by_label("What to show").select_option(other)
    page.get_by_label("Show it all").click()
    settle(page)
    assert tip_at(page, along_qr) == ["QR"]


def test_a_front_shows_the_design_that_is_chosen(visit, tmp_path):
    (front := byway.locate("depots", iterations=20)).save(tmp_path)
    page, designs = visit(tmp_path), front.summary["designs"]
    sites = json.loads((tmp_path / "report.json").read_text())["depots"]
    widest = max(designs, key=lambda design: len(design["depots"]))
    for design in (designs[0], widest, designs[-1]):
        page.get_by_label("What to show").select_option(index=design["design"] - 1)
        page.get_by_label("Show it all").click()
        settle(page)
        opened = {depot["id"] for depot in design["depots"]}
        expect(page.locator(".depot-pin:not(.unopened)")).to_have_count(len(opened))
        for depot, node in sites.items():
            spot = centre(page.locator(f".depot-pin[data-node='{node}']"))
            assert tip_at(page, spot) == [f"{depot}: {'open' if depot in opened else 'closed'}"]


def test_a_saved_instance_gets_a_schematic(visit, tmp_path):
    byway.run(breakdown_day(), save_instances=tmp_path / "instances")
    byway.solve(min((tmp_path / "instances").iterdir())).save(tmp_path)
    expect(visit(tmp_path).locator(".credit")).to_contain_text("Schematic")


def test_a_trace_stored_without_a_map_still_plays(visit, tmp_path):
    byway.run(breakdown_day()).save(tmp_path)
    (tmp_path / "report.json").unlink()
    byway.report(tmp_path)
    page = visit(tmp_path)
    expect(page.locator(".credit")).to_contain_text("Schematic")
    page.get_by_role("button", name="2 tasks reassigned").click()
    expect(page.locator("del")).to_have_text(["r", "q"])


def test_a_replay_shows_both_sides_in_one_view_and_how_well_times_agree(visit, tmp_path):
    summary = byway.replay("vans", ["stick"], out=tmp_path).summary
    page = visit(tmp_path)
    sides = (summary["as_driven"], *summary["policies"])
    shown = [float(km.replace(",", "")) for km in field(page, "distance_km")]
    assert shown == pytest.approx([side["distance_km"] for side in sides], abs=0.005)
    assert page.locator(".panels h3").all_inner_texts() == ["As driven", "stick"]
    dots = page.locator("[data-part=times] circle")
    expect(dots).to_have_count(summary["calibration"]["held_out"]["stops"])
    depots = [panel.locator(".depot-pin").first for panel in page.locator(".map").all()]
    before = [centre(depot) for depot in depots]
    page.locator(".map").last.press("ArrowUp")
    settle(page)
    assert [centre(depot) - 60j for depot in depots] == pytest.approx(before, abs=1)


def test_a_replayed_trace_has_nothing_to_calibrate(visit, tmp_path):
    byway.run(breakdown_day()).save(tmp_path / "day")
    byway.replay(tmp_path / "day/trace.jsonl", ["stick"], out=tmp_path)
    page = visit(tmp_path)
    expect(page.locator("[data-part=times]")).to_contain_text("This log is a trace")
    expect(page.locator(".credit")).to_contain_text(["Schematic"] * 2)
