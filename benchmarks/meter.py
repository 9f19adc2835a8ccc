"""Runs a command, then prints its seconds and its largest process in megabytes.

It is a small program of its own, because a process is charged with the size of its parent.
"""

import resource
import subprocess
import sys
from time import perf_counter

began = perf_counter()
status = subprocess.call(sys.argv[1:])
size = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print([perf_counter() - began, size / (1e6 if sys.platform == "darwin" else 1e3)])
sys.exit(status)
