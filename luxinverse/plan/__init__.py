"""2D CAD plans: reading them, finding their rooms, and raising those to a model."""
