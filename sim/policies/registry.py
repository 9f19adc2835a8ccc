"""The built-in policies by name."""

from collections.abc import Callable

from byway.sim.policies.hindsight import Hindsight
from byway.sim.policies.lookahead import Lookahead
from byway.sim.policies.policy import Policy
from byway.sim.policies.reoptimize import Reoptimize
from byway.sim.policies.return_first import ReturnFirst
from byway.sim.policies.rr1 import RR1
from byway.sim.policies.stick import Stick

# One that takes any arguments takes a `SolverConfig` first.
POLICIES: dict[str, Callable[..., Policy]] = {
    "stick": Stick,
    "rr1": RR1,
    "return-first": ReturnFirst,
    "reoptimize": Reoptimize,
    "lookahead": Lookahead,
    "hindsight": Hindsight,
}
