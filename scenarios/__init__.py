"""What users bring: scenario files, benchmark files and the bundled examples."""
