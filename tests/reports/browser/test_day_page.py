import json
import re
from html import unescape

import pytest
from playwright.sync_api import expect

import byway
from helpers.pages import block, breakdown_day, centre, colour_at, field, pin, settle, slide, tip_at
from helpers.tiny import event, run, scenario, task
from helpers.tipping import tipping_day

BLUE, NOTHING = [0, 114, 178, 255], [0, 0, 0, 0]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    run(breakdown_day()).save(out := tmp_path_factory.mktemp("day"))
    return out


@pytest.fixture
def page(visit, folder):
    return visit(folder)


def spots(page):
    """From the scenario's x and y to the screen, given that v1 is at P = (10, 0) at time 10."""
    slide(page, 10)
    depot = centre(page.locator(".depot-pin"))
    step = (centre(pin(page, "v1")) - depot) / 10
    assert step.real > 10
    return lambda x, y: depot + step * complex(x, -y)


def test_the_figures_are_those_of_the_summary(page, folder):
    summary = json.loads((folder / "summary.json").read_text())
    by_hand = {"cost": 100, "served": 2, "finish_time": 72, "replans": summary["replans"]}
    for name, value in by_hand.items():
        assert (field(page, name), summary[name]) == ([str(value)], value)
    assert field(page, "unserved") == ["1"]
    expect(page.locator(".verdict")).to_have_text(
        "The day cost 100, 66.7% more than planned, and 1 task went unserved."
    )
    expect(page.locator("[data-part=unserved]")).to_contain_text(
        "Too large for any vehicle (1 task): p"
    )
    expect(page.locator(".so-far")).to_have_text("2 served, 1 unserved, 100 spent")


def test_the_slider_puts_each_vehicle_where_the_trace_says(page):
    spot = spots(page)
    for time, vehicle, x, y in [
        (4, "v1", 4, 0),
        (17, "v1", 10, 7),
        (27, "v1", 10, 3),  # under tow, and still on the roads
        (36, "v1", 4, 0),
        (36, "v2", 14, 10),
        (60, "v2", 10, 2),  # on its way back
        (3, "v1", 3, 0),
    ]:
        slide(page, time)
        assert abs(centre(pin(page, vehicle)) - spot(x, y)) < 1.5, (time, vehicle)


def test_a_vehicle_follows_the_bends_of_a_street(visit, tmp_path):
    # On the equator: as far east as it then goes north.
    bend = {"type": "LineString", "coordinates": [[0, 0], [0.01, 0], [0.01, 0.01]]}
    features = [{"type": "Feature", "properties": {"name": "Elbow"}, "geometry": bend}]
    streets = tmp_path / "streets.geojson"
    streets.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    fleet = [{"count": 1, "capacity": 1, "depot": {"lon": 0, "lat": 0}}]
    tasks = [{"id": "end", "lon": 0.01, "lat": 0.01, "demand": 1}]
    day = run({"network": {"file": str(streets)}, "fleet": fleet, "tasks": tasks})
    day.save(tmp_path)
    page, there_and_back, seen = visit(tmp_path), day.summary["finish_time"], []
    for eighths in (1, 2, 3, 5):
        slide(page, round(there_and_back * eighths / 8, 6))
        seen.append(centre(pin(page, "v1")) - centre(page.locator(".depot-pin")))
    assert [place / seen[1] for place in seen] == pytest.approx(
        [0.5, 1, 1 - 0.5j, 1 - 0.5j], abs=0.01
    )
    # The scale bar agrees: a hundredth of a degree is 1,112 m.
    scale = page.locator(".scale")
    metres = int(scale.inner_text().removesuffix(" m"))
    assert scale.bounding_box()["width"] / metres == pytest.approx(seen[1].real / 1112, rel=0.02)


def test_tasks_and_vehicles_change_state(page):
    spot = spots(page)
    for time, words, colour, doing in [
        (5, "pq: to do", NOTHING, "driving"),
        (25, "pq: served by v1 at 20", BLUE, "being towed"),
        (15, "pq: to do", NOTHING, "serving pq"),
    ]:
        slide(page, time)
        assert tip_at(page, spot(10, 8)) == [words]
        assert colour_at(page, spot(10, 8), "served") == colour
        expect(pin(page, "v1")).to_have_attribute("title", f"v1: {doing}")
    assert tip_at(page, spot(10, 10)) == ["q: cancelled at 13"]


def test_closures_and_jams_show_while_they_last(visit, tmp_path):
    events = [
        event(20, "road_closed", road="RS", until=30),
        event(25, "traffic", road="PS", factor=3, until=40),
    ]
    run(block([task("R")], events), "stick").save(tmp_path)
    page = visit(tmp_path)
    spot = spots(page)
    for time, closed, jammed in [
        (19, "RS", "PS"),
        (26, "RS: closed", "PS: traffic \N{MULTIPLICATION SIGN}3"),
        (40, "RS", "PS"),
    ]:
        slide(page, time)
        assert tip_at(page, spot(20, 5)) + tip_at(page, spot(15, 0)) == [closed, jammed]
        assert page.locator("canvas.jams").is_visible() == (time == 26)
    slide(page, 26)
    assert colour_at(page, spot(15, 0), "jams") != colour_at(page, spot(20, 5), "jams") == NOTHING


def test_a_decision_jumps_to_its_moment_and_shows_both_plans(page):
    spot = spots(page)
    page.get_by_role("button", name="2 tasks reassigned").click()
    expect(page.locator(".time")).to_have_text("12")
    detail = page.locator(".detail:visible")
    expect(detail).to_contain_text("expected cost goes from 60 to 100")
    lost, spare = detail.locator(".plan").all()
    assert lost.locator("del").all_inner_texts() == ["r", "q"]
    assert sorted(spare.locator("ins").all_inner_texts()) == ["q", "r"]
    after = colour_at(page, spot(20, 10), "live")
    page.get_by_label("before").check()
    assert (colour_at(page, spot(20, 10), "live"), after) == (BLUE, [0, 158, 115, 255])
    slide(page, 30)
    expect(detail).to_have_count(0)


def test_the_timeline_tells_each_vehicles_day(page):
    assert page.locator(".timeline title").all_text_contents() == [
        "v1: driving 10, serving 10, waiting 0, broken 52",
        "v2: driving 60, serving 0, waiting 0, broken 0",
    ]
    page.locator(".timeline svg").first.click()
    assert float(page.locator(".time").inner_text()) == pytest.approx(36, abs=0.2)


def test_the_keyboard_works_every_control(page):
    spot, keyboard = spots(page), page.keyboard
    depot, span = spot(0, 0), spot(10, 0) - spot(0, 0)
    page.locator(".map").focus()
    keyboard.press("ArrowLeft")
    settle(page)
    assert abs(centre(page.locator(".depot-pin")) - depot - 60) < 1
    keyboard.press("+")
    settle(page)
    assert abs(centre(pin(page, "v1")) - centre(page.locator(".depot-pin")) - 2 * span) < 1
    keyboard.press("0")
    for _ in ("in", "out", "fit", "play", "slider"):
        keyboard.press("Tab")
    keyboard.press("Home")
    keyboard.press("ArrowRight")
    expect(page.locator(".time")).to_have_text("0.72")
    assert abs(centre(page.locator(".depot-pin")) - depot) < 1
    page.get_by_label("Speed").select_option("4")
    keyboard.press("End")
    keyboard.press("Space")
    expect(page.locator(".play")).to_have_text("Pause")
    page.wait_for_selector(".time:text-matches('^[1-6][0-9]')")
    keyboard.press("Space")
    expect(page.locator(".play")).to_have_text("Play")
    page.locator(".entry").last.press("Enter")
    expect(page.locator(".entry").last).to_have_attribute("aria-current", "true")


def test_dragging_pans_and_one_vehicle_can_be_shown_alone(page):
    before = centre(page.locator(".depot-pin"))
    page.locator(".map").hover()
    page.mouse.down()
    to = centre(page.locator(".map")) + 40 - 25j
    page.mouse.move(to.real, to.imag)
    page.mouse.up()
    settle(page)
    assert abs(centre(page.locator(".depot-pin")) - before - (40 - 25j)) < 1.5
    page.get_by_label("Vehicles to show").select_option(label="v2")
    assert page.locator(".vehicle:visible").all_inner_texts() == ["v2"]


def test_names_stay_text(visit, tmp_path):
    name = "</script><b>x"
    given = block(
        [{**task("Q"), "id": name}, {**task("R", 99), "id": f"{name}2"}],
        [event(5, "breakdown", vehicle="v1"), event(6, "road_closed", road="RS")],
        vehicles=2,
        plan={"v1": [name]},
        units={"cost": name, "time": name},
    )
    given["network"]["roads"] = [{**road, "name": name} for road in given["network"]["roads"]]
    run(given).save(tmp_path)
    page = visit(tmp_path)
    spot = spots(page)
    assert tip_at(page, spot(10, 10)) == [f"{name}: to do"]
    page.get_by_role("button", name="1 task reassigned").click()
    assert page.locator("ins").all_inner_texts() == [name]
    expect(page.locator(".event-log")).to_contain_text(f"closed: {name}")
    expect(page.locator("[data-part=unserved]")).to_contain_text(f"{name}2")
    assert set(page.locator("b").all_inner_texts()) == {"Before", "After"}


@pytest.mark.parametrize(
    "given",
    [
        scenario([]),
        scenario([task("H")]),
        scenario([task("R")], [event(0, "road_closed", road="HP")]),
        scenario([task("R")], [event(15, "road_closed", road="HP")]),
        scenario(
            [task("QR")],
            [event(25, "breakdown", vehicle="v1", repair_time=5)],
            rules={"mid_road": "rewind"},
        ),
    ],
    ids=["no tasks", "no driving", "shut in", "stranded", "rewound"],
)
def test_odd_days_without_coordinates_get_a_schematic(visit, tmp_path, given):
    (day := run(given)).save(tmp_path)
    page = visit(tmp_path)
    expect(page.locator(".credit")).to_contain_text("Schematic")
    expect(pin(page, "v1")).to_be_in_viewport()
    assert field(page, "cost") == [f"{day.summary['cost']:g}"]


def test_a_map_from_openstreetmap_carries_its_credit(visit, data, tmp_path):
    run(data / "maps/west-oakland.osm.bz2", "stick").save(tmp_path)
    expect(visit(tmp_path).locator(".credit")).to_contain_text("© OpenStreetMap contributors")
    assert "OpenStreetMap" in json.loads((tmp_path / "routes.geojson").read_text())["credit"]


def test_on_paper_the_controls_go_and_the_map_stays(page):
    page.emulate_media(media="print")
    expect(page.locator(".play")).to_be_hidden()
    expect(page.locator(".map")).to_be_visible()


def test_a_notebook_shows_the_same_page_in_a_frame(browser, folder):
    shown = byway.run(breakdown_day())._repr_html_()
    assert (
        unescape(re.search('srcdoc="(.*)"', shown, re.S)[1]) == (folder / "report.html").read_text()
    )
    page = browser.new_page()
    page.set_content(shown)
    expect(page.frame_locator("iframe").locator(".so-far")).to_contain_text("100 spent")
    page.close()


def test_calls_breaks_and_a_closed_tip_are_played(visit, tmp_path):
    run(tipping_day(event(33, "facility_closed", facility="tip", until=40)), "stick").save(tmp_path)
    page = visit(tmp_path)
    for time, vehicle, words in (
        (22, "v1", "at tip"),
        (22, "v2", "waiting at tip"),
        (43, "v2", "on a break"),
    ):
        slide(page, time)
        expect(pin(page, vehicle)).to_have_attribute("title", f"{vehicle}: {words}")
    tip = centre(page.locator(".facility-pin"))
    assert tip_at(page, tip) == ["Facility: tip"]
    slide(page, 39)
    expect(page.locator(".facility-pin")).to_be_hidden()
    assert tip_at(page, tip + 1) == ["tip: closed"]
