"""Choosing and placing luminaires: VNS, regular rows and the lower bound."""
