"""Questions asked of a budget."""
