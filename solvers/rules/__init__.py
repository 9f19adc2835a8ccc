"""The rules of a route, one to a file."""
