"""What each policy does, in a line for a reader who has not seen the manual."""

from collections.abc import Iterable

POLICY_SUMMARIES = {
    "stick": "keeps the morning plan, and puts new or left-over tasks on an extra trip",
    "rr1": "moves only the tasks that an event displaces, to where they cost least",
    "return-first": "calls the vehicles back to the depot at each event, then plans afresh",
    "reoptimize": "plans the rest of the day again after events, from where the vehicles are",
}


def policy_summary(policy: str) -> str:
    """Return what a policy does, as words that follow its name. The name may carry options."""
    name = policy.partition(":")[0].strip()
    return POLICY_SUMMARIES.get(name, "is defined by the scenario, under [policies]")


def policy_lines(policies: Iterable[str]) -> list[str]:
    """Return a sentence for each distinct policy."""
    return [f"{policy} {policy_summary(policy)}." for policy in dict.fromkeys(policies)]
