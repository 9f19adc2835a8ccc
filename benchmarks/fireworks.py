"""The fireworks algorithm on TSPLIB, beside Table A.1 of Maji et al."""

from statistics import fmean

from harness import best_known, gaps_of, instance_of, print_table

SECONDS, SHORT_SECONDS = 10, 2
# The printed errors of the type-2 algorithm, in per cent.
PRINTED = {
    "ulysses16": 0.12, "gr17": 0.18, "gr21": 1.23, "fri26": 1.36, "bays29": 0.92,
    "dantzig42": 2.18, "eil51": 2.37, "berlin52": 1.96, "st70": 2.63, "eil76": 3.28,
    "pr76": 3.19, "rat99": 1.79, "eil101": 2.85, "kroA100": 4.26, "kroC100": 4.79,
    "kroA150": 5.23, "kroB200": 6.72, "a280": 5.93, "pr299": 6.86, "lin318": 7.23,
}  # fmt: skip

if __name__ == "__main__":
    files = {path.stem: (instance_of(path), best) for path, best in best_known("tsp/").items()}

    def error(name: str, seconds: float, options: str = "") -> float:
        return gaps_of(*files[name], seconds, f"fireworks{options}", [0])[0]

    def row(name: str) -> list[str]:
        errors = PRINTED[name], error(name, SECONDS), error(name, SECONDS, ":local_search=false")
        return [name, *(f"{each:.2f}%" for each in errors)]

    print_table(["File", "Printed", "With local search", "Without"], map(row, PRINTED))
    largest = list(PRINTED)[-5:]
    print_table(
        ["Amplitude", "Mean error"],
        (
            [kind, f"{fmean(error(n, SHORT_SECONDS, f':amplitude={kind}') for n in largest):.2f}%"]
            for kind in ("type2", "type1", "constant")
        ),
    )
