"""The report's plans and diagrams."""
