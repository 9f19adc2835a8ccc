"""A day's instances, saved as a benchmark set."""

import re
from collections.abc import Collection
from pathlib import Path

from byway.solvers.instance import Instance
from byway.solvers.instance_file import format_instance
from byway.solvers.plan import Plan
from byway.support.files import check_writable, write_files


class InstanceSet:
    """Saves instances as ``scenario-seed-001.json`` and so on, so that days can share a folder."""

    def __init__(self, folder: Path, scenario: str, seed: int, inputs: Collection[Path]) -> None:
        check_writable(folder, (), inputs)
        self.saved: list[Path] = []
        self._folder = folder
        self._stem = f"{scenario}-{seed}"
        self._inputs = inputs

    def save(self, time: float, instance: Instance, warm_start: Plan | None) -> None:
        name = f"{self._stem}-{len(self.saved) + 1:03}.json"
        text = format_instance(instance, warm_start, time=time)
        write_files(self._folder, {name: text}, self._inputs)
        self.saved.append(self._folder / name)

    def drop_leftovers(self) -> None:
        """Remove what an earlier, longer run of the same day left, lest two days be mixed."""
        for path in sorted(self._folder.glob("*.json")):
            ours = re.fullmatch(re.escape(self._stem) + r"-\d{3,}", path.stem) and path.is_file()
            if ours and path not in self.saved:
                with path.open("rb") as file:
                    is_instance = file.read(20).startswith(b'{"instance_format"')
                if is_instance:
                    path.unlink()
