"""A solver in Python: go to one of the nearest tasks that fit, many times over."""

import byway


class Nearest:
    """Randomised nearest neighbour."""

    def __init__(self, choices=2):
        self.choices = choices

    def solve(self, instance, budget, rng, start):
        best = start or self.build(instance, rng)
        for _ in budget.steps(default=20):
            best = min(
                best, self.build(instance, rng), key=lambda p: byway.evaluate(instance, p).cost
            )
            budget.record(byway.evaluate(instance, best).cost)
        return best

    def build(self, instance, rng):
        routes, left = [[]], set(range(instance.size))
        place, room = instance.depot, instance.capacity
        while left:
            fitting = [task for task in left if instance.demand[task] <= room]
            if not fitting:
                routes.append([])
                place, room = instance.depot, instance.capacity
                continue
            fitting.sort(key=lambda task: instance.cost[place, instance.start[task]])
            task = rng.choice(fitting[: self.choices])
            routes[-1].append((task, False))
            left.remove(task)
            place, room = instance.end[task], room - instance.demand[task]
        return byway.Plan(routes)
