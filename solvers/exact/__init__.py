"""The exact solver: route enumeration and set partitioning."""
