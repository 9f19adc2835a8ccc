"""Where things are: the stored map, and its geometry for pages and exports."""
