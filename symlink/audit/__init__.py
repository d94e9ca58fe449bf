"""What is wrong in a budget."""
