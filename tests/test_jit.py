"""The pipelines that compile kernels and steps."""

import os
import subprocess
import sys

SHARING_A_STEP = """
import numba
import numpy as np
from byway.support.jit import kernel, large_step

def item(unused, values, at):
    return values[at]

def pair(unused, values, at):
    return item(unused, values, at) + item(unused, values, at + 1)

item.__module__ = pair.__module__ = "byway.support.jit"
item, values = large_step(item), np.arange(5.0)
print(kernel(pair)(values, values, 1))
print(numba.njit(lambda unused, values, at: item(unused, values, at))(values, values, 4))
"""


def test_other_code_may_call_a_step_whose_unused_argument_a_kernel_dropped(tmp_path):
    """In a process of its own, since a call to the kernel's copy is a segmentation fault."""
    script = tmp_path / "sharing.py"
    script.write_text(SHARING_A_STEP)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, script], env=environment, capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stdout.split()) == (0, ["3.0", "4.0"])
