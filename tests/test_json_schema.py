"""The published schema takes what Byway takes, and refuses the plain mistakes."""

import json
import tomllib

import pytest
from jsonschema import Draft202012Validator

import byway
from byway.scenarios.examples import EXAMPLES
from helpers.command import command
from helpers.random_crews import random_crew
from helpers.random_terms import random_terms
from helpers.tiny import scenario, task


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(command("schema", "--json").stdout)
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def test_it_takes_the_examples_and_random_scenarios(validator):
    documents = [tomllib.loads(path.read_text()) for path in EXAMPLES.values()]
    documents += [byway.generate(kind, tasks=3).document for kind in ("depots", "cold-chain")]
    documents += [make(seed) for make in (random_terms, random_crew) for seed in range(30)]
    documents += [scenario([task("P")], plan={"v1": plan}) for plan in (["p"], [[{"task": "p"}]])]
    assert [error.message for each in documents for error in validator.iter_errors(each)] == []


@pytest.mark.parametrize(
    "mistake",
    [
        {"cargo": "salt"},
        {"task": []},
        {"tasks": [task("P", -1)]},
        {"tasks": [task("P", refusal_probability=2)]},
        {"fleet": [{"count": 0}]},
        {"facilities": [{"id": "tip", "node": "P", "bays": 0}]},
        {"events": [{"type": "flood", "at": 1}]},
    ],
)
def test_it_refuses_what_byway_refuses(validator, mistake):
    given = scenario([task("P")]) | mistake
    assert not validator.is_valid(given)
    with pytest.raises(byway.InputError):
        byway.load(given)
