"""The speed and service time that a log's own times show, and how well those explain them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from byway.scenarios.readers.logs.log import FAILED
from byway.scenarios.replay.driven.legs import DrivenLeg
from byway.scenarios.replay.driven.timing import Pace, needs_service_time, timetable, window_of
from byway.scenarios.replay.logged.orders import is_same_call
from byway.support.arrays import Floats

FOLDS = 5
FEWEST_GAPS = 4
SPEEDS = (0.05, 5.0)  # as multiples of the network's own
LONGEST_SERVICE = 600.0
LOG_OFFSET = 1.0  # minutes added before a logarithm, since logs are often rounded to the minute

DrivenRoute = tuple[str, Sequence[DrivenLeg]]  # a vehicle, and one of its days


class StopInterval(NamedTuple):
    """The time between two stops in a row, and what had to be done in it."""

    minutes: float
    known: float  # of those, the ones that the log accounts for
    stops: float  # 1 if a service of unknown length falls in it
    driving: float  # minutes at the network's own speeds


@dataclass(frozen=True)
class Calibration:
    """A fitted pace, and its errors under cross-validation by vehicle."""

    pace: Pace
    gaps: int  # that it was fitted on; 0 if the pace is only assumed
    # Each route's times of service at a pace fitted to other vehicles, if there are any.
    held_out: list[list[float]] | None = None
    gap_errors: Sequence[float] = ()  # at those paces, logged less predicted


def calibrate(
    routes: Sequence[DrivenRoute], evidence: Sequence[DrivenRoute], speed: float | None
) -> Calibration:
    """Fit the pace to `evidence`, and test it on `routes`. `speed` is the user's, if any."""
    gaps = [np.array([*_gaps(route, ("delivered",))]).reshape(-1, 4) for _, route in evidence]
    if (count := sum(map(len, gaps))) < FEWEST_GAPS:
        return Calibration(Pace(speed or 1.0), 0)
    pace = _with_failed_time(fit_pace(np.concatenate(gaps), speed), evidence)
    timed = dict.fromkeys(v for (v, _), own in zip(evidence, gaps, strict=True) if len(own))
    fold_of = {vehicle: number % FOLDS for number, vehicle in enumerate(timed)}
    folds = [fold_of.get(vehicle, 0) for vehicle, _ in evidence]
    paces = {}
    for fold in set(folds):
        others = [own for own, other in zip(gaps, folds, strict=True) if other != fold]
        if sum(map(len, others)) < FEWEST_GAPS:
            return Calibration(pace, count)
        seen = [route for route, other in zip(evidence, folds, strict=True) if other != fold]
        paces[fold] = _with_failed_time(fit_pace(np.concatenate(others), speed), seen)
    held_out = [
        [times.begins for times in timetable(route, paces[fold_of.get(vehicle, 0)])]
        for vehicle, route in routes
    ]
    errors = [own[:, 0] - _predicted(own, paces[f]) for own, f in zip(gaps, folds, strict=True)]
    return Calibration(pace, count, held_out, np.concatenate(errors).tolist())


def fit_pace(gaps: Floats, speed: float | None) -> Pace:
    """Fit by least squares on logarithms, with a robust loss so that a lunch counts for little."""
    from scipy.optimize import least_squares  # slow to import, and not always needed

    minutes, _, stops, driving = gaps.T
    # Stops that are all as far apart cannot tell driving from serving.
    speed = speed or (None if driving.std() > 0.05 * driving.mean() or not stops.any() else 1.0)

    def pace(values: Floats) -> Pace:
        return Pace(speed or float(np.exp(values[0])), float(values[1]))

    def residuals(values: Floats) -> Floats:
        predicted = _predicted(gaps, pace(values))
        return np.asarray(np.log((minutes + LOG_OFFSET) / (predicted + LOG_OFFSET)))

    values = np.array([0.0, Pace().service_time])
    bounds = ([np.log(SPEEDS[0]), 0], [np.log(SPEEDS[1]), LONGEST_SERVICE])
    # The first loss has one minimum, which the second, which ignores outliers, then starts from.
    for loss in ("soft_l1", "cauchy", "cauchy"):
        scale = 0.02 if loss == "soft_l1" else max(0.005, 1.5 * np.median(abs(residuals(values))))
        values = least_squares(residuals, values, bounds=bounds, loss=loss, f_scale=scale).x
    return Pace(*(float(f"{value:.4g}") for value in pace(values)[:2]))


def _predicted(gaps: Floats, pace: Pace) -> Floats:
    _, known, stops, driving = gaps.T
    return np.asarray(known + stops * pace.service_time + driving / pace.speed)


def _with_failed_time(pace: Pace, routes: Sequence[DrivenRoute]) -> Pace:
    """Add the whole minutes that a failed call takes: the median gap after one, less the drive."""
    gaps = [gap for _, route in routes for gap in _gaps(route, FAILED) if gap.stops]
    spent = [gap.minutes - gap.driving / pace.speed for gap in gaps]
    return pace._replace(failed_time=max(0, round(median(spent)))) if spent else pace


def _gaps(route: Sequence[DrivenLeg], kinds: Sequence[str]) -> Iterator[StopInterval]:
    """Yield the intervals after stops of `kinds` with no wait, break or repair in them."""
    for before, leg in pairwise(route):
        left, arrived = before.row, leg.row
        if left.time is None or arrived.time is None or leg.breakdowns or leg.breaks:
            continue
        had_to_wait = (arrived.ordered or 0.0) > left.time or (
            left.time < window_of(arrived)[0] >= arrived.time - 5 * LOG_OFFSET
        )
        is_same_door = is_same_call(left, arrived) or left.id == arrived.id
        if left.kind in kinds and not (had_to_wait or is_same_door) and arrived.time >= left.time:
            driving = leg.driving + before.working * (left.duration is None)
            stops = float(needs_service_time(left))
            yield StopInterval(arrived.time - left.time, left.duration or 0.0, stops, driving)
