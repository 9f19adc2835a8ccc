"""Keep every order and assignment, and put whatever has no place on an extra trip."""

from collections.abc import Sequence

from byway.events.types import Event
from byway.sim.planning.desk import Desk
from byway.sim.planning.placing import Placing
from byway.sim.planning.remainder import Remainder
from byway.sim.planning.snapshot import Snapshot
from byway.sim.policies.policy import Decision, Policy, if_changed


class Stick(Policy):
    """Detours, skipping and unloading early are the drivers' work, as under any policy."""

    def ignores(self, news: Sequence[Event], *, any_unplanned: bool) -> bool:
        return not any_unplanned

    def decide(self, snapshot: Snapshot, desk: Desk) -> Decision | None:
        stops = list(filter(snapshot.is_servable, snapshot.unplanned))
        if not stops:
            return None
        rest = Remainder(snapshot)
        placing = Placing(rest, snapshot.schedule)
        placing.place_anyhow(stops)
        return if_changed(rest, placing.schedule)
