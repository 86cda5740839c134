"""The algorithms behind `optimum`, and the bounds that need no search."""
