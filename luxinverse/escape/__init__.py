"""Escape lighting: the ways out of a building, what must be lit along them, and where luminaires and signs may go."""
