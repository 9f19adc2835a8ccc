"""What a result leaves in its folder, and reading that back."""
