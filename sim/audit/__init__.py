"""An independent check that a trace is a legal day of its scenario."""
