"""The day: roads, vehicles, policies and the audit."""
