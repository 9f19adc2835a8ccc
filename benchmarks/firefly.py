"""Customers satisfied on instances of the 22 shapes in Table 1 of Lu and Wang."""

from collections.abc import Iterator

import numpy as np

import byway
from harness import print_table

SECONDS = 5
# For each number of customers, the cabins of its fleets. Each comes with 4 clusters, and with 6.
FLEETS = {
    30: [(6,), (5, 5)],
    60: [(15,), (8, 7), (5, 5, 6)],
    90: [(11, 10), (7, 7, 8), (6, 6, 6, 6)],
    120: [(8, 8, 9), (7, 7, 7, 7), (5, 6, 6, 6, 6)],
}
SHAPES = [(n, u, cabins) for n, fleets in FLEETS.items() for u in (4, 6) for cabins in fleets]
SHAPES[2] = (30, 6, (8,))


def rows() -> Iterator[list[object]]:
    table = []
    for number, (tasks, clusters, cabins) in enumerate(SHAPES, 1):
        made = byway.generate(
            "cold-chain", tasks=tasks, clusters=clusters, cabins=cabins, seed=number
        )
        firefly = f"firefly:clusters={clusters},population="
        solvers = f"greedy:clusters={clusters}", f"{firefly}random", f"{firefly}structured", None
        found = [byway.solve(made, solver=solver, time_limit=SECONDS).summary for solver in solvers]
        table.append([tasks * each["customer_satisfaction"] for each in found])
        marks = ["*" * (not each["feasible"]) for each in found]
        cells = (f"{total:.2f}{mark}" for total, mark in zip(table[-1], marks, strict=True))
        yield [number, tasks, clusters, ", ".join(map(str, cabins)), *cells]
    totals = np.array(table)
    yield ["Mean", "", "", "", *(f"{mean:.2f}" for mean in totals.mean(axis=0))]
    wins = (totals[:, -1:] >= totals[:, :-1] - 1e-6).sum(axis=0)
    yield ["Default no worse on", "", "", "", *wins.tolist(), ""]


if __name__ == "__main__":
    shape = ["Shape", "Customers", "Clusters", "Cabins"]
    print_table([*shape, "`greedy`", "`firefly`, random", "`firefly`", "Default"], rows())
