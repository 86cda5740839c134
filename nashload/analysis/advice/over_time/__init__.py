"""Advice for tasks that arrive over time: what a replay shows, and what would help."""
