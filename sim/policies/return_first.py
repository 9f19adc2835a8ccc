"""Everyone drives home, and the rest of the day is solved afresh."""

from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from byway.sim.planning.solver_runner import SolverConfig, SolverRunner
from byway.sim.planning.subproblem import Subproblem
from byway.sim.policies.policy import Decision, Policy, decided
from byway.sim.policies.rr1 import repair
from byway.sim.resources import VehicleStatus
from byway.sim.snapshot import ParcelLocation, Snapshot
from byway.solvers.details import NO_INDEX
from byway.solvers.rules.facilities import skips_call


@dataclass(frozen=True)
class ReturnFirst(Policy):
    """The policy that recalls every vehicle to its depot before it replans."""

    config: SolverConfig

    def decide(self, snapshot: Snapshot, runner: SolverRunner) -> Decision:
        recalls = _recalls(snapshot)
        subproblem = Subproblem(_once_back(snapshot, recalls))
        plan = runner.solve(self.config, snapshot.time, subproblem.instance, None)
        if plan is None:
            subproblem = Subproblem(snapshot)
            return decided(subproblem, repair(subproblem))
        decision = decided(subproblem, subproblem.to_schedule(plan))
        for vehicle in recalls:
            decision.schedule.trips[vehicle].insert(0, [])
        cost = decision.remaining_cost + sum(recall.cost for recall in recalls.values())
        return Decision(decision.schedule.copy(), cost, solved=True)


class _Recall(NamedTuple):
    cost: float
    status: VehicleStatus  # once it is back


def _recalls(snapshot: Snapshot) -> dict[str, _Recall]:
    """Return the way back for each vehicle that is recalled: to its depot, or to a facility.

    One that could not go out again is not, nor one that has done its work and gone elsewhere.
    """
    recalls = {}
    for name, status in snapshot.connected.items():
        vehicle, resources = snapshot.fleet[name], status.resources
        is_bound_home = vehicle.end == vehicle.depot or any(snapshot.schedule.trips[name])
        if not (status.under_way and status.used and is_bound_home):
            continue
        if vehicle.facilities:
            call = status.choose_call(snapshot.roads, vehicle.depot, hurries=False)
            is_needless = skips_call(resources.record, resources.cargo, picks_up_next=False)
            if call.facility == NO_INDEX or is_needless:
                continue
            recall, back_at = (
                _Recall(call.leg.cost, status.after_call(snapshot.roads, call)),
                call.duty.time,
            )
        else:
            leg = resources.leg(snapshot.roads, status.place, vehicle.depot)
            if not (leg.cost < inf and resources.resumed().has_fuel_for(leg)):
                continue
            recall, back_at = (
                _Recall(leg.cost, status.after_return(snapshot.roads)),
                status.time
                + (
                    status.time_to(snapshot.roads, vehicle.depot)
                    if snapshot.roads.network.speeds
                    else leg.time
                ),
            )
        if resources.can_start_trip(back_at):
            recalls[name] = recall
    return recalls


def _once_back(snapshot: Snapshot, recalls: dict[str, _Recall]) -> Snapshot:
    vehicles, goods = dict(snapshot.vehicles), dict(snapshot.goods)
    for name, (_, status) in recalls.items():
        vehicle, vehicles[name] = snapshot.fleet[name], status
        # One whose route ends elsewhere comes by the depot only if it is given more to do.
        if vehicle.end == vehicle.depot:
            aboard = [task for task, where in goods.items() if where.carrier == name]
            ready = status.time - vehicle.reload_time
            goods |= dict.fromkeys(aboard, ParcelLocation(depot=vehicle.depot, ready=ready))
    return replace(snapshot, vehicles=vehicles, goods=goods)
