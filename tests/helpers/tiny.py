"""Scenarios small enough to work out by hand."""

import byway

POLICIES = ("stick", "rr1", "return-first", "reoptimize")


def road(ends, cost=10, **more):
    """road("PQ") joins P and Q, and is named PQ."""
    return {"id": ends, "from": ends[0], "to": ends[1], "cost": cost, **more}


def task(place, demand=1, **more):
    """task("P") is at node P and is named p; task("PQ") is on road PQ and is named pq."""
    key = "node" if len(place) == 1 else "road"
    return {"id": place.lower(), key: place, "demand": demand, **more}


def event(at, kind, **more):
    return {"type": kind, **more} if at is None else {"at": at, "type": kind, **more}


# H is the depot:  H -10- P -10- Q -10- R,  and a loop  P -12- L -13- Q.
LANE = [road("HP"), road("PQ"), road("QR")]
LOOP = [*LANE, road("PL", 12), road("LQ", 13)]


def scenario(tasks, events=(), *, roads=LANE, vehicles=1, capacity=10, **more):
    return {
        "network": {"roads": list(roads)},
        "fleet": [{"count": vehicles, "capacity": capacity, "depot": "H"}],
        "tasks": list(tasks),
        "events": list(events),
        **more,
    }


def run(given, policy="reoptimize", **more):
    """A day that has passed its audit."""
    day = byway.run(given, policy=policy, **more)
    assert day.summary["problems"] == []
    return day


def outcome(day):
    return day.summary["cost"], day.summary["finish_time"]


def records(day, kind):
    return [record for record in day.trace if record["type"] == kind]


def served(day):
    return [(record["vehicle"], record["task"]) for record in records(day, "serve")]
