"""Route sheets and GPX: a day's trace as directions for each crew."""
