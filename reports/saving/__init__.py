"""Writing a result's files, and rebuilding its report from them."""
