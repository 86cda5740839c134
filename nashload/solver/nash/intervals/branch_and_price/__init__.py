"""Branch and price, for the least sum of latencies in an equilibrium of a few tasks on each resource."""
