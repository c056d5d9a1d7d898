"""Where a luminaire can go."""
