"""A trial, which is one simulated day of a study, and the row of figures that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any, Protocol

from byway.events.trace import Record
from byway.events.types import Event, FacilityClosed, FacilityOpened, RoadClosed, RoadOpened
from byway.scenarios.scenario import Scenario
from byway.sim.audit.audit import audit
from byway.sim.engine.simulation import Engine
from byway.sim.model import Model
from byway.sim.planning.initial_plan import InitialPlan
from byway.sim.summary import summarise
from byway.support.quiet import no_warnings

Row = dict[str, Any]

_AMOUNTS = ("cost", "service_level", "lateness", "finish_time")
_OPTIONAL = ("customer_satisfaction", "load_cost", "charges_kept")  # kept where a day has them
_KEPT = (*_AMOUNTS, "served", "refused", "cancelled", "reassigned", "replans")
_COUNTED = ("unserved", "stranded", "solver_failures")


class Job(Protocol):
    """A piece of a study's work, which may be sent to another process."""

    def run(self, scenarios: Sequence[Scenario]) -> Row:
        """Return what it found, or only an `error`."""


@dataclass(frozen=True)
class Variation:
    """How a trial's hazards and events differ from its scenario's."""

    level: float = 1.0  # multiplies the rate of every hazard
    steady: bool = False  # leaves out random travel times, and the draws of fuzzy figures
    events: tuple[Event, ...] = ()  # on top of the scripted ones
    only: int | None = None  # or just this hazard; travel times, then fuzzy figures, come last
    once: bool = False  # it occurs exactly once, whatever its rate

    def applied_to(self, model: Model) -> Model:
        if self == Variation():
            return model
        hazards = tuple(hazard.scaled(self.level) for hazard in model.hazards if self.level)
        times = () if self.steady else model.travel_times
        draws_uncertainty = model.draws_uncertainty and not self.steady
        if self.only is not None:
            hazards = tuple(replace(h, once=self.once) for h in model.hazards[self.only :][:1])
            times = () if hazards else model.travel_times[self.only - len(model.hazards) :][:1]
            draws_uncertainty = not (hazards or times)
        closures = (e for e in self.events if isinstance(e, RoadClosed | FacilityClosed))
        closed = {subject_of(e) for e in closures if e.until is None}
        scripted = (
            e
            for e in model.events
            if not (isinstance(e, RoadOpened | FacilityOpened) and subject_of(e) in closed)
        )
        return replace(
            model,
            hazards=hazards,
            travel_times=times,
            draws_uncertainty=draws_uncertainty,
            events=(*scripted, *self.events),
        )


@dataclass(frozen=True)
class Trial:
    """One day to simulate: a scenario, a policy, a seed and a variation."""

    key: str  # what its row is stored under
    scenario: int  # among the study's
    policy: str
    seed: int
    variation: Variation = Variation()
    plan: InitialPlan | None = None  # in place of the scenario's own

    def run(self, scenarios: Sequence[Scenario]) -> Row:
        """Return its row. A day that raises, or fails its audit, gives only an `error`."""
        try:
            model, trace = simulate_trial(scenarios, self)
            if problems := audit(model, trace):
                return {"error": f"the audit failed: {problems[0]}"}
        except Exception as error:
            return {"error": f"{type(error).__name__}: {error}"}
        summary = summarise(trace)
        kept = (*_KEPT, *(key for key in _OPTIONAL if summary[key] is not None))
        row = {key: summary[key] for key in kept} | {key: len(summary[key]) for key in _COUNTED}
        failures = summary["policy_failures"]
        return row | ({"policy_failure": failures[0]} if failures else {})


def subject_of(event: Event) -> tuple[str, object]:
    """Return the kind of thing that an event affects, and which one."""
    return event.subject, getattr(event, event.subject)


def is_complete(row: Row) -> bool:
    """Return whether a stored row has every figure of a finished day, with valid values."""
    kinds = {key: (int, float) if key in _AMOUNTS else (int,) for key in (*_KEPT, *_COUNTED)}
    kinds |= dict.fromkeys(row.keys() & _OPTIONAL, (int, float))
    return all(
        type(row.get(key)) in kind and (key == "cost" or row[key] >= 0) and abs(row[key]) < inf
        for key, kind in kinds.items()
    )


def simulate_trial(scenarios: Sequence[Scenario], trial: Trial) -> tuple[Model, list[Record]]:
    scenario = scenarios[trial.scenario]
    model = trial.variation.applied_to(scenario.model)
    with no_warnings():  # a solver's failures are counted in the row
        plan, policy = trial.plan or scenario.initial_plan, scenario.policy(trial.policy)
        return model, Engine(model, plan, policy, trial.seed).run()
