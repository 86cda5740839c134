"""Searches that split an interval for each resource's weight and count: proofs in the paper's game."""
