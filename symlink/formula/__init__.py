"""Formulas: text to tree, and the tree's unit, SymPy expression and printed forms."""
