"""The global satisfaction degree method of Figueroa-García et al."""
