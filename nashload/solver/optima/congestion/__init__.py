"""What the optimum of a game with latency functions needs beyond the methods for all variants."""
