import subprocess
import sys


def command(*arguments, **options):
    """Run `byway` in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "byway", *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        **options,
    )
