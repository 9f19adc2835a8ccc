"""What a dispatcher knows, and how that becomes a static instance."""
