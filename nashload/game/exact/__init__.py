"""Exact numbers: single ones and vectors, as limbs and as decimals."""
