"""Prices, corrections, and which products suit."""
