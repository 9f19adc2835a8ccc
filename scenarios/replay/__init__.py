"""Logged days: as they were driven, and as scenarios for other policies."""
