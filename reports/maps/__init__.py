"""Map data that is stored with a result, and its geometry for pages and exports."""
