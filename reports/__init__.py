"""Results as users read them: summaries, tables, narratives, exports and HTML pages."""
