"""How light gets from a luminaire to a point: views, low-rank radiosity and responses."""
