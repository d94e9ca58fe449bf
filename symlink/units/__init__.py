"""Units, decibel levels, and reading and writing quantities."""
