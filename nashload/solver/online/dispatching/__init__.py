"""The event loop in floats. Replays run on it, and the search for the optimum starts from its placements."""
