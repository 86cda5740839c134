"""Pure equilibria: listing and counting all, and proving the best and the worst."""

from nashload.solver.nash.extremes import best_nash as best_nash
from nashload.solver.nash.extremes import worst_nash as worst_nash
from nashload.solver.nash.listing.counting import count_equilibria as count_equilibria
from nashload.solver.nash.listing.lists import equilibria as equilibria
