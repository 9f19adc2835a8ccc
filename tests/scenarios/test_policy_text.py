"""What may be given as a policy."""

import pytest

import byway
from helpers.tiny import scenario, task


@pytest.mark.parametrize("policy", [object(), None, 3, ["stick"]])
def test_a_policy_that_is_not_text_is_refused_with_what_one_may_be(policy):
    given = scenario([task("P")], policies={"careful": {"iterations": 5}})
    message = "policy: must be text that names one of stick, rr1, return-first, .*, careful"
    with pytest.raises(byway.InputError, match=message):
        byway.run(given, policy=policy)
    with pytest.raises(byway.InputError, match=message):
        byway.compare(given, ["stick", policy], runs=1, jobs=1)
