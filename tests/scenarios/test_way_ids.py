"""A map's ways keep their ids when they are cut, merged or split."""

import pytest

import byway
from byway.support.errors import InputError

# Way 20 runs from 2 to 6, past side streets at 3, 4 and 5. Way 10 leads into it, and 11 out.
WAYS = {10: (1, 2), 20: (2, 3, 4, 5, 6), 11: (6, 7), 31: (3, 13), 32: (4, 14, 24), 33: (5, 15)}


@pytest.fixture
def day(tmp_path):
    nodes = "".join(
        f'<node id="{n}" lat="{n // 10 / 100}" lon="{n % 10 / 100}">'
        + '<tag k="barrier" v="bollard"/>' * (n == 14)
        + "</node>"
        for n in {node for way in WAYS.values() for node in way}
    )
    ways = "".join(
        f'<way id="{way}">'
        + "".join(f'<nd ref="{node}"/>' for node in refs)
        + '<tag k="highway" v="residential"/></way>'
        for way, refs in WAYS.items()
    )
    (tmp_path / "town.osm").write_text(f'<osm version="0.6">{nodes}{ways}</osm>')
    return {
        "network": {"file": str(tmp_path / "town.osm")},
        "fleet": [{"capacity": 9, "depot": "1"}],
        "tasks": [{"node": "3"}],
    }


@pytest.mark.parametrize(("way", "roads"), [("20", ["10", "20/2", "20/3", "11"]), ("20/1", ["10"])])
def test_a_way_picks_the_roads_that_its_ends_were_merged_into(day, way, roads):
    assert list(byway.load(day | {"tasks": [{"road": way}]}).model.tasks) == roads


def test_tasks_on_ways_that_were_merged_get_a_warning(day, caplog):
    byway.load(day | {"tasks": [{"id": way, "road": way} for way in ("10", "20")]})
    assert "merged '10' and '20' into road '10'" in caplog.text


def test_merged_ways_share_their_speeds_and_ways_off_the_map_are_left_out(day, tmp_path, caplog):
    table = tmp_path / "speeds.csv"
    table.write_text("way_id,hour,speed\n10.0,0,10\n20.0,0,30\n99.0,0,5\n,5,20\n")
    plain, slow = (
        byway.run(day | speeds).summary["finish_time"]
        for speeds in ({}, {"speeds": [{"file": str(table)}]})
    )
    assert slow == pytest.approx(2 * plain)  # half of the way takes three times as long
    assert "1 of its 3 roads are not driven on this map" in caplog.text


@pytest.mark.parametrize(
    ("task", "says"),
    [("32", "tasks are '32:1', '32:2'.*restrictions = false"), ("31", "a road, which no task")],
)
def test_a_plan_is_told_what_became_of_a_road_s_task(day, task, says):
    day["network"]["restrictions"] = True
    with pytest.raises(InputError, match=says):
        byway.load(day | {"tasks": [{"road": "32"}], "plan": {"v1": [task]}})


def test_a_plan_made_with_no_turn_rules_still_opens_and_says_so(day, caplog):
    summary = byway.run(day | {"tasks": [{"road": "32"}], "plan": {"v1": ["32"]}}).summary
    assert (summary["served"], summary["problems"]) == (1, [])
    assert "restrictions and barriers are LEFT OUT" in caplog.text


def test_a_cost_that_includes_turns_is_not_called_kilometres(day):
    assert " km" in str(byway.run(day | {"rules": {"u_turn": {"time": 1}}}))
    assert " km" not in str(byway.run(day | {"rules": {"u_turn": {"cost": 1}}}))
