"""The lighting that a model has already: its types, their places, and what may take their place."""
