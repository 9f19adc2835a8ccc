"""Playing one day from the morning plan to its end."""

from byway.events.trace import TRACE_FORMAT, Record
from byway.events.types import round_time
from byway.sim.engine.dispatcher import Dispatcher
from byway.sim.engine.driver import Driver
from byway.sim.engine.event_queue import EventQueue
from byway.sim.engine.handlers import EventHandlers
from byway.sim.engine.recording import trip_lists
from byway.sim.engine.world import World
from byway.sim.model import Model
from byway.sim.planning.initial_plan import InitialPlan
from byway.sim.planning.solver_runner import SolverRunner
from byway.sim.policies.policy import Policy


def simulate(
    model: Model, morning: InitialPlan, policy: Policy, runner: SolverRunner
) -> list[Record]:
    """The trace of the day that `runner.seed` draws."""
    model = model.with_demand_degree(morning.degree)
    world = World(model, runner.seed)
    planned_finish = round_time(morning.finish_time)
    world.record(
        "day",
        {
            "format": TRACE_FORMAT,
            "seed": runner.seed,
            **({"clock": True} if model.clock else {}),
            **({} if model.degree is None else {"degree": model.degree}),
            "planned_cost": round(morning.cost, 9),
            "planned_finish": planned_finish,
            "trips": {name: trip_lists(trips) for name, trips in morning.schedule.trips.items()},
        },
    )
    for depot in model.open_depots:
        world.record("depot_opened", {"depot": depot.id, "cost": depot.opening_cost})
    if morning.failure:
        runner.note_failure(0.0, morning.failure, "the default solver made the morning plan")
        world.record("solver_failed", {"reason": str(morning.failure)})
    world.adopt(morning.schedule)

    dispatcher = Dispatcher(world, policy, runner, morning.cost)
    event_queue = EventQueue(
        world, model.draw_events(runner.seed, planned_finish), EventHandlers(world, dispatcher.tell)
    )
    world.clock.process(event_queue.run())
    world.clock.process(dispatcher.run())
    for vehicle in world.vehicles.values():
        driver = Driver(world, vehicle, event_queue, dispatcher.alert)
        vehicle.process = world.clock.process(driver.run())
    world.clock.run()
    return [*world.trace, *_closing_records(world)]


def _closing_records(world: World) -> list[Record]:
    # The clock may have run on through waits that were cut short.
    end = world.trace[-1]["t"]
    snapshot, nodes = world.snapshot(), world.model.network.node_ids
    unserved = [
        {"t": end, "type": "unserved", "task": name, "reason": snapshot.unserved_reason(name)}
        | ({"satisfaction": 0.0} if task.terms.satisfaction else {})
        for name, task in world.open_tasks.items()
    ]
    stranded = [
        {"t": end, "type": "stranded", "vehicle": vehicle.id, "node": nodes[vehicle.node]}
        for vehicle in world.vehicles.values()
        if vehicle.home not in (None, vehicle.node)
    ]
    return [*unserved, *stranded, {"t": end, "type": "end"}]
