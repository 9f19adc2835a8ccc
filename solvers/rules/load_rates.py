"""Load rates (Maji et al.): each unit of length costs more with the load aboard.

The load decides which path is cheapest, so whoever finds the legs applies this rule.
"""

from byway.solvers.rules.rule import Record, Rule
from byway.support.jit import shared_step

RULE = Rule(
    features=("load_rates",),
    task={"length": 0.0, "refusal": 0.0},  # of its road; the chance that its goods stay aboard
    route={"expected_load": 0.0, "load_cost_rate": 0.0},
)
BAND_SLACK = 1e-9  # so that a sum that rounds up stays in its band


@shared_step
def load_cost_rate(bands: Record, load: float) -> float:
    """Return what a load adds to the cost of a unit of length.

    `bands` are rows of (most load, rate). Past the last, its rate holds.
    """
    rate = 0.0
    for band in range(len(bands)):
        rate = bands[band][1]
        if load <= bands[band][0] * (1 + BAND_SLACK):
            break
    return max(load, 0.0) * rate


@shared_step
def set_out(vehicle: Record, cargo: Record, bands: Record) -> None:
    vehicle.expected_load = 0.0
    for part in cargo:
        vehicle.expected_load += part.load
    vehicle.load_cost_rate = load_cost_rate(bands, vehicle.expected_load)


@shared_step
def serve(vehicle: Record, task: Record, flows: Record, bands: Record) -> None:
    """Pay for the load along the task's road, and expect the next by the paper's equation 5."""
    vehicle.cost += vehicle.load_cost_rate * task.length
    gained = 0.0
    for flow in flows:
        gained += flow.pickup - flow.delivery
    vehicle.expected_load += gained * (1 - task.refusal)
    vehicle.load_cost_rate = load_cost_rate(bands, vehicle.expected_load)
