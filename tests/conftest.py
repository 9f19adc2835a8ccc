import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("BYWAY_DATA")
    if not folder:
        pytest.skip("needs the public benchmarks: set BYWAY_DATA to their folder")
    return Path(folder)
