"""What the days of a study add up to."""
