"""Ways of reacting to events, one to a file."""
