"""The engine in a process of its own, so that Blender stays responsive and survives whatever it does."""
