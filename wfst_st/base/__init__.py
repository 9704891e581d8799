"""What every layer uses: errors, array types and the version."""
