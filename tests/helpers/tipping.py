"""A day with a tip, a queue and a break that can be worked out by hand."""

from helpers.pages import block
from helpers.tiny import task


def tipping_day(*events):
    """Two lorries load at P, and reach the one bay at Q at 20. Each drives 40 and pays 7.

    v1 unloads until 26 and v2 until 32. Each takes its break at P, from 36 and 42, since it would
    not be home by 45. They are home at 51 and 57.
    """
    tasks = [task("P", 10, id="a"), task("P", 10, id="b")]
    given = block(tasks, events, vehicles=2, plan={"v1": ["a"], "v2": ["b"]})
    given["facilities"] = [{"id": "tip", "node": "Q", "service_time": 6, "cost": 7, "bays": 1}]
    given["fleet"][0] |= {"facilities": ["tip"], "breaks": [{"window": [30, 45], "duration": 5}]}
    return given
