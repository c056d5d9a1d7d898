"""Checking a brief, and the keys that its file may have."""
