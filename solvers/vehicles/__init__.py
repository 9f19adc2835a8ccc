"""Plans as the days of particular vehicles."""
