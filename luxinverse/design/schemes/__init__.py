"""Schemes: for each type of room, its layers of light and the character of their products."""
