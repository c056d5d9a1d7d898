"""Dimming by daylight, and the energy of a year."""
