"""Exact statistics of the dynamics of a small game: its improving moves, and where they end."""
