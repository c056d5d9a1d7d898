"""What is required of a room or a task, as data."""
