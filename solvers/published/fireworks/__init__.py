"""The fireworks algorithm of Maji et al."""
