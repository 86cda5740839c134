"""Advice for tasks that arrive over time: what a replay shows, which remedies hold, and how many resources."""
