"""Everyone drives home, and the rest of the day is solved afresh."""

from dataclasses import dataclass, replace

from byway.sim.planning.desk import Desk, Solving
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.snapshot import Position, Snapshot
from byway.sim.policies.policy import Decision, Policy
from byway.sim.policies.rr1 import repair


@dataclass(frozen=True)
class ReturnFirst(Policy):
    how: Solving

    def decide(self, snapshot: Snapshot, desk: Desk) -> Decision:
        now, vehicles = Remainder(snapshot), dict(snapshot.vehicles)
        for vehicle in snapshot.connected:
            home_at = now.finish_of(vehicle, [[]])
            vehicles[vehicle] = Position(snapshot.fleet.depot, home_at, 0.0)
        rest = Remainder(replace(snapshot, vehicles=vehicles))
        plan = desk.solve(self.how, snapshot.time, rest.instance, None)
        if plan is None:
            return Decision(repair(snapshot))
        schedule = rest.to_schedule(plan)
        for vehicle in filter(snapshot.is_out, snapshot.connected):
            schedule.trips[vehicle].insert(0, [])
        return Decision(schedule.copy(), solved=True)
