"""Everyone drives home, and the rest of the day is solved afresh."""

from dataclasses import dataclass, replace
from math import inf

from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, decided
from byway.sim.policies.rr1 import repair
from byway.sim.resources import VehicleStatus
from byway.sim.snapshot import ParcelLocation, Snapshot
from byway.solvers.rules.rule import Leg


@dataclass(frozen=True)
class ReturnFirst(Policy):
    """The policy that recalls every vehicle to its depot before it replans."""

    config: SolverConfig

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision:
        ways_home = _ways_home(snapshot)
        subproblem = Subproblem(_once_home(snapshot, ways_home))
        plan = runner.solve(self.config, snapshot.time, subproblem.instance, None)
        if plan is None:
            subproblem = Subproblem(snapshot)
            return decided(subproblem, repair(subproblem))
        schedule = subproblem.to_schedule(plan)
        cost = subproblem.forecast(schedule)[0] + sum(leg.cost for leg in ways_home.values())
        for vehicle in ways_home:
            schedule.trips[vehicle].insert(0, [])
        return Decision(schedule.copy(), cost, solved=True)


def _ways_home(snapshot: Snapshot) -> dict[str, Leg]:
    """Return the leg to the depot for each vehicle that is recalled.

    One that could not go out again is not, nor one that has done its work and gone elsewhere.
    """
    ways = {}
    for name, status in snapshot.connected.items():
        vehicle, resources = snapshot.fleet[name], status.resources
        is_bound_home = vehicle.end == vehicle.depot or any(snapshot.schedule.trips[name])
        if status.under_way and status.used and is_bound_home:
            leg = resources.leg(snapshot.roads, status.node, vehicle.depot)
            can_return = leg.cost < inf and resources.resumed().has_fuel_for(leg)
            if can_return and resources.can_start_trip(status.time + leg.time):
                ways[name] = leg
    return ways


def _once_home(snapshot: Snapshot, ways_home: dict[str, Leg]) -> Snapshot:
    vehicles, goods = dict(snapshot.vehicles), dict(snapshot.goods)
    for name, leg in ways_home.items():
        vehicle, home_at = snapshot.fleet[name], vehicles[name].time + leg.time
        resources = vehicles[name].resources.after_depot(home_at)
        vehicles[name] = VehicleStatus(
            vehicle.depot, resources.record.free_at, resources, used=True
        )
        # One whose route ends elsewhere comes by the depot only if it is given more to do.
        if vehicle.end == vehicle.depot:
            aboard = [task for task, where in goods.items() if where.carrier == name]
            goods |= dict.fromkeys(aboard, ParcelLocation(depot=vehicle.depot, ready=home_at))
    return replace(snapshot, vehicles=vehicles, goods=goods)
