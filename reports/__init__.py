"""What users read: the summary, the tables and the account of a day."""
