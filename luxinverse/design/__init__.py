"""What is asked for and what comes back: brief, limits, presets, glare and result."""
