"""Cutting a building into jobs, and joining their results."""
