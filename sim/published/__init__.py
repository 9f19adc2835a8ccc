"""Models of particular papers. Nothing else in `sim` imports them."""
