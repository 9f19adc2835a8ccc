"""Everyone drives home, and the rest of the day is solved afresh."""

from dataclasses import dataclass, replace
from math import inf

from byway.sim.cargo import CargoState
from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, decided
from byway.sim.policies.rr1 import repair
from byway.sim.snapshot import ParcelLocation, Snapshot


@dataclass(frozen=True)
class ReturnFirst(Policy):
    config: SolverConfig

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision:
        homeward = _ways_home(snapshot)
        subproblem = Subproblem(_once_home(snapshot, homeward))
        plan = runner.solve(self.config, snapshot.time, subproblem.instance, None)
        if plan is None:
            subproblem = Subproblem(snapshot)
            return decided(subproblem, repair(subproblem))
        schedule = subproblem.to_schedule(plan)
        cost = subproblem.forecast(schedule)[0] + sum(cost for cost, _ in homeward.values())
        for vehicle in homeward:
            schedule.trips[vehicle].insert(0, [])
        return Decision(schedule.copy(), cost, solved=True)


def _ways_home(snapshot: Snapshot) -> dict[str, tuple[float, float]]:
    """The cost and time for each vehicle that is called back.

    One that could not go out again is not, nor one that has done its work and gone elsewhere.
    """
    ways = {}
    for name, position in snapshot.connected.items():
        vehicle = snapshot.fleet[name]
        paths = snapshot.paths_of(name)
        way = paths.leg(position.node, vehicle.depot)
        if position.fuel < inf and paths.length(position.node, vehicle.depot) > position.fuel:
            continue
        is_bound_home = vehicle.end == vehicle.depot or any(snapshot.schedule.trips[name])
        can_go_again = position.trips_left and position.time + way[1] < vehicle.shift[1]
        if position.under_way and position.used and is_bound_home and can_go_again and way[0] < inf:
            ways[name] = way
    return ways


def _once_home(snapshot: Snapshot, homeward: dict[str, tuple[float, float]]) -> Snapshot:
    vehicles, goods = dict(snapshot.vehicles), dict(snapshot.goods)
    for name, (_, time) in homeward.items():
        vehicle, home_at = snapshot.fleet[name], vehicles[name].time + time
        vehicles[name] = replace(
            vehicles[name],
            node=vehicle.depot,
            time=home_at + vehicle.reload_time,
            hold=CargoState.fresh(snapshot.cargo, vehicle),
            fuel=vehicle.tank,
            under_way=False,
            counted=False,
        )
        # One whose day ends elsewhere comes by the depot only if it is given more to do.
        if vehicle.end == vehicle.depot:
            aboard = [task for task, where in goods.items() if where.carrier == name]
            goods |= dict.fromkeys(aboard, ParcelLocation(depot=vehicle.depot, ready=home_at))
    return replace(snapshot, vehicles=vehicles, goods=goods)
