"""Units-checked, symbolic satellite link budgets."""
