"""From marked faces and rooms to the areas that are lit and the surfaces that carry luminaires."""
