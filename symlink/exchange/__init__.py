"""Budgets to and from other files: the record inside a document, and workbooks."""
