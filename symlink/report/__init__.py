"""The review document, as PDF and HTML."""
