"""The bundled examples. All are set in Wendle Cross, the synthetic town that `town.py` draws."""

from pathlib import Path

EXAMPLES = {
    name: Path(__file__).with_name(f"{name}.toml") for name in ("gritting", "parcels", "waste")
}
# Each with its map.
EXAMPLE_LOGS = {
    "vans": (Path(__file__).with_name("vans.csv"), Path(__file__).with_name("town.toml"))
}
