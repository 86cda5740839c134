"""Branch and price, for the least sum of latencies in an equilibrium of a few tasks on each resource."""

from nashload.solver.nash.intervals.branch_and_price.search import branch_and_price, suits_branch_and_price

__all__ = ["branch_and_price", "suits_branch_and_price"]
