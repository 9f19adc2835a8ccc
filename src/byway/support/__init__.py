"""What every layer needs: errors, files and compilation."""
