"""Single blows to a day with no hazards: each road closed, and each vehicle lost."""

from collections.abc import Sequence
from dataclasses import dataclass

from byway.events.trace import Record
from byway.events.types import Breakdown, RoadClosed, round_time
from byway.scenarios.scenario import Scenario
from byway.scenarios.studies.study import Study
from byway.scenarios.studies.trials import Row, Trial, Variation, play
from byway.sim.model import Model
from byway.support.errors import InputError

SHARES_OF_DAY = (0.0, 0.25, 0.5, 0.75)

Contingency = RoadClosed | Breakdown


@dataclass(frozen=True)
class StressRun:
    """A study of one scenario under one policy."""

    study: Study
    policy: str
    seed: int

    @property
    def scenario(self) -> Scenario:
        return self.study.scenarios[0]

    @property
    def model(self) -> Model:
        return self.scenario.model

    @property
    def times(self) -> list[float]:
        """Spread over the morning plan's day."""
        start = min(vehicle.shift[0] for vehicle in self.model.fleet.values())
        length = max(0.0, self.scenario.morning.finish_time - start)
        return sorted({round_time(start + round(share * length, 3)) for share in SHARES_OF_DAY})

    def trial(self, blows: Sequence[Contingency]) -> Trial:
        key = "; ".join(map(self._key, blows)) or "calm"
        return Trial(
            key, 0, self.policy, self.seed, Variation(level=0, steady=True, events=tuple(blows))
        )

    def calm_day(self) -> Row:
        """With the scripted events only."""
        [row] = self.study.run([self.trial(())], "Calm day")
        if "error" in row:
            raise InputError(f"even the day with no hazards fails: {row['error']}")
        return row

    def harms(self, days: Sequence[Sequence[Contingency]], doing: str) -> list[Row | None]:
        """For each day, what its blows did; None if it failed."""
        calm = self.calm_day()
        return [
            None
            if "error" in row
            else {
                "unserved": row["unserved"],
                "extra_cost": round(row["cost"] - calm["cost"], 6) + 0.0,
                "cost": row["cost"],
                "stranded": row["stranded"],
                **{key: row[key] for key in row.keys() & {"customer_satisfaction"}},
            }
            for row in self.study.run([self.trial(blows) for blows in days], doing)
        ]

    def table(self, blow: Contingency) -> Row:
        """As a scenario file writes it."""
        if isinstance(blow, Breakdown):
            return {"at": blow.at, "type": blow.type, "vehicle": blow.vehicle}
        road = self.model.network.road_ids[blow.road]
        until = {} if blow.until is None else {"until": blow.until}
        return {"at": blow.at, "type": blow.type, "road": road, **until}

    def trace_of(self, finding: Row) -> list[Record]:
        """Its day, played again."""
        roads = self.model.network.road_index
        blows: list[Contingency] = [
            Breakdown(at=table["at"], vehicle=table["vehicle"])
            if "vehicle" in table
            else RoadClosed(
                at=table.get("at", 0.0), road=roads[table["road"]], until=table.get("until")
            )
            for table in finding.get("events", [finding])
        ]
        return play(self.study.scenarios, self.trial(blows))[1]

    def _key(self, blow: Contingency) -> str:
        table = self.table(blow)
        what = f"{table['vehicle']} lost" if "vehicle" in table else f"{table['road']} closed"
        return f"{what} at {blow.at:.12g}" + (
            f" until {table['until']:.12g}" if "until" in table else ""
        )


def hurt(harm: Row) -> tuple[float, float]:
    """Orders harms: a task unserved is worse than any cost."""
    return harm["unserved"], harm["extra_cost"]


def each_road(stressing: StressRun) -> list[Row]:
    roads = stressing.model.network.roads
    days = [[RoadClosed(at=0.0, road=road)] for road in range(len(roads))]
    harms = zip(roads, stressing.harms(days, "Closing roads"), strict=True)
    found = [{"road": road.id, **harm, "street": road.name} for road, harm in harms if harm]
    return sorted(found, key=hurt, reverse=True)


def each_vehicle(stressing: StressRun) -> list[Row]:
    fleet = stressing.model.fleet
    losses = [Breakdown(at=at, vehicle=vehicle) for vehicle in fleet for at in stressing.times]
    harms = zip(
        losses, stressing.harms([[loss] for loss in losses], "Losing vehicles"), strict=True
    )
    found = [{"vehicle": loss.vehicle, "at": loss.at, **harm} for loss, harm in harms if harm]
    return sorted(found, key=hurt, reverse=True)
