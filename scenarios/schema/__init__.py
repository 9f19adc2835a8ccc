"""The scenario file format, as pydantic models."""
