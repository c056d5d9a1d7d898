"""The two jobs, optimize and calculate, from a model and a brief to a result."""
