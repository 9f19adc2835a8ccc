"""The discrete firefly algorithm of Lu and Wang."""
