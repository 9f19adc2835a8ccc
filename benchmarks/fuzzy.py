"""The satisfaction degree of fuzzified benchmarks, beside Table 2 of Figueroa-García et al."""

import byway
from harness import data_folder, print_table

# The printed degree and hours. The paper's own fuzzy copies of these are not published.
PRINTED = {
    "vrp/P-n19-k2.vrp": (0.5325, 3.5),
    "vrp/P-n20-k2.vrp": (0.6135, 3.7),
    "vrp/P-n21-k2.vrp": (0.5687, 3.9),
    "vrp/P-n22-k2.vrp": (0.5711, 4.5),
    "vrp/E-n13-k4.vrp": (0.5892, 2.5),
    "vrp/E-n22-k4.vrp": (0.5732, 5.1),
    "vrp/E-n23-k3.vrp": (0.6238, 4.7),
    "carp/egl-e1-A.dat": None,
}
FUZZINESS = {"cost": {"triangular": [0.8, 1, 1.3]}, "demand": {"between": [0.6, 1.4]}}
STARTS = (0.1, 0.5, 0.9)


def measure(name: str) -> list[object]:
    path = data_folder() / name
    scenario = byway.load(path, overrides={"uncertainty": FUZZINESS})
    found = [byway.solve(scenario, solver=f"fuzzy:start={start}").summary for start in STARTS]
    degrees = dict.fromkeys(
        f"{f['satisfaction']:.4f}" if f["settled"] else "unsettled" for f in found
    )
    middle, printed = found[1], PRINTED[name]
    is_capped = any("cannot carry" in warning for warning in middle["warnings"])
    return [
        path.stem + "*" * is_capped,
        middle["inner"],
        ", ".join(degrees),
        f"{middle['cost']:,.2f}",
        len(middle["iterations"]),
        f"{max(each['seconds'] for each in found):.1f}",
        "{}, in {} hours".format(*printed) if printed else "",
    ]


if __name__ == "__main__":
    header = ["File", "Inside", "Degree", "Cost", "Iterations", "Seconds", "Printed degree"]
    print_table(header, map(measure, PRINTED))
