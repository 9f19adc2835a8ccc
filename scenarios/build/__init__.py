"""From checked tables to the model: names are resolved, and defaults filled in."""
