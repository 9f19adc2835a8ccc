"""report.html: one page for each kind of result, made from its summary and its page data."""
