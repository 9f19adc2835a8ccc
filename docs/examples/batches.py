"""A policy that holds new tasks, and has them planned together once the first has waited."""

from dataclasses import replace


class Batches:
    def __init__(self, wait=15):
        self.wait = wait
        self.due = None

    def decide(self, view):
        if view.unplanned and self.due is None:
            self.due = view.time + self.wait
        if self.due is None or view.time >= self.due:
            self.due = None
            return view.solve("reoptimize:iterations=200")
        planned = [name for name, task in view.tasks.items() if task.vehicle]
        return replace(view.solve("rr1", tasks=planned), ask_again_at=self.due)
