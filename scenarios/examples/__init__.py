"""The bundled examples. All are set in Wendle Cross, the synthetic town that `town.py` draws."""

from pathlib import Path

EXAMPLES = {
    name: Path(__file__).with_name(f"{name}.toml") for name in ("gritting", "parcels", "waste")
}
