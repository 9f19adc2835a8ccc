"""Random scenarios, for papers whose instances are not published."""
