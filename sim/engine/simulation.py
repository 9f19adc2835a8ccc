"""The simulation of one day, from the initial plan to its end."""

from collections.abc import Sequence
from functools import partial
from math import inf

from byway.events.trace import TRACE_FORMAT, Record
from byway.events.types import round_time
from byway.sim.engine.dispatcher import Dispatcher
from byway.sim.engine.driver import Driver
from byway.sim.engine.event_queue import EventQueue
from byway.sim.engine.handlers import EventHandlers
from byway.sim.engine.recording import trip_lists
from byway.sim.engine.world import World
from byway.sim.forecast import Forecast
from byway.sim.model import Model
from byway.sim.planning.initial_plan import InitialPlan
from byway.sim.planning.solver_runner import InstanceHook, SolverRunner, solver_key
from byway.sim.policies.hindsight import Hindsight
from byway.sim.policies.policy import Policy
from byway.sim.snapshot import Snapshot
from byway.solvers.splitting import whole_id


class Engine:
    """One day: a SimPy process for the events, one for the dispatcher, and one for each driver."""

    def __init__(
        self,
        model: Model,
        plan: InitialPlan,
        policy: Policy,
        seed: int,
        on_instance: InstanceHook | None = None,
        strict: bool = False,
    ) -> None:
        """`seed` draws the day's events. With `strict`, a solver's or policy's failure raises."""
        self.runner = SolverRunner(solver_key(seed), on_instance, strict)
        self._world = world = World(model.with_demand_degree(plan.degree), seed)
        self._record_opening(plan)
        world.forecast = Forecast.of(world.model, round_time(plan.finish_time))
        world.adopt(plan.schedule)
        events = world.model.draw_events(seed, round_time(plan.finish_time))
        if isinstance(policy, Hindsight):
            policy = policy.knowing(model, events, partial(self._try, model, plan, strict))
        self._dispatcher = dispatcher = Dispatcher(world, policy, self.runner, plan.cost)
        event_queue = EventQueue(world, events, EventHandlers(world, dispatcher.tell))
        world.clock.process(event_queue.run())
        world.clock.process(dispatcher.run())
        for vehicle in world.vehicles.values():
            driver = Driver(world, vehicle, event_queue, dispatcher.alert)
            vehicle.process = world.clock.process(driver.run())

    @property
    def trace(self) -> Sequence[Record]:
        """The records so far."""
        return self._world.trace

    def advance(self) -> Snapshot | None:
        """Run until the policy is about to be asked, and return what it will see; or to the end."""
        clock, dispatcher = self._world.clock, self._dispatcher
        dispatcher.pauses, last = True, dispatcher.paused_at
        while clock.peek() < inf:
            clock.step()
            if dispatcher.paused_at is not None and dispatcher.paused_at is not last:
                return dispatcher.paused_at
        return None

    def run(self) -> list[Record]:
        """Run until nothing more can happen, and return the trace."""
        world = self._world
        world.clock.run()
        end = world.trace[-1]["t"]  # the clock may have run on through waits that were cut short
        snapshot, nodes = world.snapshot(), world.model.network.node_ids
        left = {whole_id(part): task for part, task in world.open_tasks.items()}
        left |= {whole_id(part): world.open_tasks[part] for part in snapshot.unservable}
        held = {whole_id(part) for part in world.held if part in world.open_tasks}
        unserved = [
            {
                "t": end,
                "type": "unserved",
                "task": name,
                "reason": "held" if name in held else snapshot.unserved_reason(task.id),
            }
            | ({"satisfaction": 0.0} if task.terms.satisfaction else {})
            for name, task in left.items()
        ]
        stranded = [
            {"t": end, "type": "stranded", "vehicle": vehicle.id, "node": nodes[vehicle.node]}
            for vehicle in world.vehicles.values()
            if vehicle.home not in (None, vehicle.node)
            or (vehicle.resources.needs_last_call and not vehicle.lost)
        ]
        return [*world.trace, *unserved, *stranded, {"t": end, "type": "end"}]

    def _try(self, model: Model, plan: InitialPlan, strict: bool, policy: Policy) -> list[Record]:
        """Return the trace of this same day under another policy."""
        other = Engine(model, plan, policy, self._world.seed, strict=strict)
        trace = other.run()
        self.runner.seconds += other.runner.seconds
        return trace

    def _record_opening(self, plan: InitialPlan) -> None:
        world, model = self._world, self._world.model
        day = {
            "format": TRACE_FORMAT,
            "seed": world.seed,
            **({"clock": True} if model.clock else {}),
            **({} if model.degree is None else {"degree": model.degree}),
            "planned_cost": round(plan.cost, 9),
            "planned_finish": round_time(plan.finish_time),
            "trips": {name: trip_lists(trips) for name, trips in plan.schedule.trips.items()},
            **({"split": list(world.split_progress)} if world.split_progress else {}),
        }
        world.record("day", day)
        for depot in model.open_depots:
            world.record("depot_opened", {"depot": depot.id, "cost": depot.opening_cost})
        if plan.failure:
            self.runner.note_failure(0.0, plan.failure, "the default solver made the morning plan")
            world.record("solver_failed", {"reason": str(plan.failure)})
