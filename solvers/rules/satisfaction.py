"""Customer satisfaction, which falls with the time of service (Lu and Wang)."""

from math import inf

from byway.solvers.rules.rule import Rule
from byway.support.jit import shared_step

RULE = Rule(
    features=("satisfaction",),
    task={"happy_until": inf, "unhappy_from": inf, "unhappy_price": 0.0},
)


@shared_step
def dissatisfaction(happy_until: float, unhappy_from: float, begin: float) -> float:
    """Return 1 less the satisfaction, by the Z-shaped curve of the paper's equation 15."""
    if begin <= happy_until:
        return 0.0
    if begin >= unhappy_from:
        return 1.0
    gone = (begin - happy_until) / (unhappy_from - happy_until)
    return 2 * gone**2 if gone < 0.5 else 1 - 2 * (1 - gone) ** 2
