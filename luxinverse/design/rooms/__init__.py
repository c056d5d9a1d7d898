"""What each room is for, and what the brief asks of it."""
