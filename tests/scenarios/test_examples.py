import pytest

import byway
from byway.scenarios.examples import EXAMPLES
from byway.scenarios.examples.town import stops_csv, town_toml
from helpers.tiny import POLICIES, run


def test_the_bundled_town_is_what_its_generator_draws():
    assert EXAMPLES["waste"].with_name("town.toml").read_text() == town_toml() + "\n"
    assert EXAMPLES["parcels"].with_name("stops.csv").read_text() == stops_csv() + "\n"


def test_the_bridges_are_the_only_way_over_the_river():
    closed = [{"type": "road_closed", "kind": "bridge", "probability": 1, "between": 0}]
    given = {
        "network": {"file": str(EXAMPLES["waste"].with_name("town.toml"))},
        "fleet": [{"capacity": 1, "depot": "moor/mill"}],
        "tasks": [{"node": "wharf/high"}, {"node": "ferry/high"}],
    }
    assert run(given).summary["served"] == 2
    assert run(given | {"hazards": closed}).summary["unserved"] == {"ferry/high": "unreachable"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_a_disrupted_day_under_every_policy(name):
    scenario = byway.load(name)
    assert byway.check(scenario).summary["unservable"] == {}
    for policy in (*POLICIES, *scenario.named_policies):
        summary = run(scenario, policy).summary
        assert summary["events"] >= {"refusals": 1, "cold-chain": 1, "depots": 0}.get(name, 4)
    assert run(scenario).summary["unserved"] == {}
