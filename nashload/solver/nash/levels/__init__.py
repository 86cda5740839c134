"""The configuration LP, and the search over its levels: bounds on the sum in large games of the paper."""
