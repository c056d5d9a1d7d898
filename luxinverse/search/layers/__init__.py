"""The search for a room that has a scheme: the ways to set out each layer, and the cheapest that pass together."""
