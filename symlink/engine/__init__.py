"""Terms, their graph, evaluation and compiled functions. Knows nothing of radio."""
