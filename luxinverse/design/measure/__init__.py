"""Calculation surfaces, their grids, and glare."""
