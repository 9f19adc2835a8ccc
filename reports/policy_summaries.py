"""What each policy does, in a line for a reader who has not seen the manual."""

from collections.abc import Iterable

POLICY_SUMMARIES = {
    "stick": "keeps the morning plan, and puts new or left-over tasks on an extra trip",
    "rr1": "moves only the tasks that an event displaces, to where they cost least",
    "return-first": "calls the vehicles back to the depot at each event, then plans afresh",
    "reoptimize": "plans the rest of the day again after events, from where the vehicles are",
    "lookahead": "draws possible futures, and plans for them as well as for what is known",
    "hindsight": "knows the whole day in advance: it is a reference that no dispatcher could "
    "follow, and a heuristic, not a proven bound",
}
HINDSIGHT = "hindsight"


def is_reference(policy: str) -> bool:
    """Return whether a policy, whose name may carry options, is the one that knows the day."""
    return policy.partition(":")[0].strip() == HINDSIGHT


def reference_fields(policy: str) -> dict[str, str]:
    """Return what a result's JSON says of that policy, and nothing for any other."""
    return {"reference": POLICY_SUMMARIES[HINDSIGHT]} if is_reference(policy) else {}


def policy_summary(policy: str) -> str:
    """Return what a policy does, as words that follow its name. The name may carry options."""
    name = policy.partition(":")[0].strip()
    return POLICY_SUMMARIES.get(name, "is defined by the scenario, under [policies]")


def policy_lines(policies: Iterable[str]) -> list[str]:
    """Return a sentence for each distinct policy."""
    return [f"{policy} {policy_summary(policy)}." for policy in dict.fromkeys(policies)]
