"""What can happen in a day: events, the hazards that draw them, and the trace."""
