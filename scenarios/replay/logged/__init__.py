"""What a log says: its rows as days, routes and orders, and how often things went wrong."""
