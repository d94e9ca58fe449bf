"""Parts of the document that belong to one feature each. Every module here is found by ``report.part``."""
