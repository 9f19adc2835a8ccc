from byway.reports.policy_summaries import POLICY_SUMMARIES, policy_lines
from byway.sim.policies.registry import POLICIES


def test_every_built_in_policy_has_a_summary():
    assert list(POLICY_SUMMARIES) == list(POLICIES)


def test_a_policy_is_explained_once_whatever_its_options():
    with_options, named = policy_lines(["reoptimize:latency=5", "steady", "steady"])
    assert with_options.startswith("reoptimize:latency=5 plans the rest of the day again")
    assert named == "steady is defined by the scenario, under [policies]."
