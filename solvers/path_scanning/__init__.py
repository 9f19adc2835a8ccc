"""Path scanning, the constructive baseline."""
