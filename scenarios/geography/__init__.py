"""Where things lie on a network: its pieces, and the places nearest to given points."""
