"""The bundled examples. All are set in Wendle Cross, the synthetic town that `town.py` draws."""

from pathlib import Path

_NAMES = (
    "gritting",
    "waste",
    "parcels",
    "refusals",
    "cold-chain",
    "fuzzy-waste",
    "depots",
    "sweeping",
)
EXAMPLES = {name: Path(__file__).with_name(f"{name}.toml") for name in _NAMES}
# Each with its map.
EXAMPLE_LOGS = {
    "vans": (Path(__file__).with_name("vans.csv"), Path(__file__).with_name("town.toml"))
}
