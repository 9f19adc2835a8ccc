"""Playing one day from the morning plan to its end."""

from byway.events.trace import TRACE_FORMAT, Record
from byway.events.types import instant
from byway.sim.engine.dispatcher import Dispatcher
from byway.sim.engine.driver import Driver
from byway.sim.engine.records import trip_lists
from byway.sim.engine.timeline import Timeline
from byway.sim.engine.world import World
from byway.sim.model import Model
from byway.sim.planning.desk import Desk
from byway.sim.planning.morning import Morning
from byway.sim.policies.policy import Policy


def play_day(model: Model, morning: Morning, policy: Policy, desk: Desk) -> list[Record]:
    """The trace of the day that `desk.seed` draws."""
    model = model.believing(morning.degree)
    world = World(model, desk.seed)
    planned_finish = instant(morning.finish_time)
    world.record(
        "day",
        {
            "format": TRACE_FORMAT,
            "seed": desk.seed,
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
        desk.note_failure(0.0, morning.failure, "the default solver made the morning plan")
        world.record("solver_failed", {"reason": str(morning.failure)})
    world.adopt(morning.schedule)

    dispatcher = Dispatcher(world, policy, desk, morning.cost)
    timeline = Timeline(world, model.draw_events(desk.seed, planned_finish), dispatcher.tell)
    world.clock.process(timeline.run())
    world.clock.process(dispatcher.run())
    for vehicle in world.vehicles.values():
        driver = Driver(world, vehicle, timeline, dispatcher.alert)
        vehicle.process = world.clock.process(driver.run())
    world.clock.run()
    return [*world.trace, *_closing_records(world)]


def _closing_records(world: World) -> list[Record]:
    # The clock may have run on through waits that were cut short.
    end = world.trace[-1]["t"]
    snapshot, nodes = world.snapshot(), world.model.network.node_ids
    unserved = [
        {"t": end, "type": "unserved", "task": name, "reason": snapshot.why_left_out(name)}
        | ({"satisfaction": 0.0} if task.terms.satisfaction else {})
        for name, task in world.open_tasks.items()
    ]
    stranded = [
        {"t": end, "type": "stranded", "vehicle": vehicle.id, "node": nodes[vehicle.node]}
        for vehicle in world.vehicles.values()
        if vehicle.home not in (None, vehicle.node)
    ]
    return [*unserved, *stranded, {"t": end, "type": "end"}]
