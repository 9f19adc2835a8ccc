import os
from pathlib import Path

import pytest

import byway


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("BYWAY_DATA")
    if not folder:
        pytest.skip("needs the public benchmarks: set BYWAY_DATA to their folder")
    return Path(folder)


@pytest.fixture(scope="session", autouse=True)
def compile_a_share():
    """Left to themselves, two workers would each compile nearly every kernel."""
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        if int(worker.removeprefix("gw")) % 2:
            for solver in ("firefly", "fireworks", "ruin-recreate"):
                byway.solve("sweeping", solver=solver, iterations=1)
        else:
            byway.run("parcels", policy="rr1")
            byway.locate("depots", iterations=1)
