"""A random scenario of any kind, in which some tasks may be split and some are large."""

import random

from helpers.random_days import random_scenario
from helpers.random_deliveries import random_delivery
from helpers.random_terms import random_terms


def random_splits(seed):
    rng = random.Random(f"splits {seed}")
    given = rng.choice([random_scenario, random_delivery, random_terms])(seed)
    if given.get("uncertainty", {}).get("plan_for") == "fuzzy":
        given["uncertainty"]["plan_for"] = "high"  # the fuzzy solver does not split
    added = [event["task"] for event in given["events"] if event["type"] == "task_added"]
    for task in given["tasks"] + added:
        task["split"] = rng.random() < 0.7
        if task["split"] and rng.random() < 0.5:
            demand, factor = task["demand"], rng.randint(2, 5)
            is_list = isinstance(demand, list)
            task["demand"] = [part * factor for part in demand] if is_list else demand * factor
    return given
