"""Who is on which resource while tasks move, and what each would pay elsewhere.

`plain` serves every variant. `whole` and `congestion` are its fast paths that need no compiler.
"""

from nashload.game.arrays import Ints
from nashload.game.definition import GameDefinition
from nashload.game.occupancy.congestion import CongestionOccupancy, VectorCongestionOccupancy
from nashload.game.occupancy.plain import UNPLACED, Cost, Neighbours, Occupancy
from nashload.game.occupancy.whole import (
    BaseGameOccupancy,
    OrderedOccupancy,
    OrderedTableOccupancy,
    OrderedVectorOccupancy,
    VectorOccupancy,
    WholeOccupancy,
)

__all__ = ["UNPLACED", "Cost", "Neighbours", "Occupancy", "occupancy_of"]


def occupancy_of(game: GameDefinition, assignment: Ints, neighbours: Neighbours | None = None) -> Occupancy:
    """Return the fastest occupancy that accepts the game."""
    kind: type[Occupancy]
    if neighbours is None and game.is_base_game and game.time_factors.scales_well:
        kind = BaseGameOccupancy
    elif VectorCongestionOccupancy.supports(game):
        kind = VectorCongestionOccupancy
    elif (service := game.service) is None:
        kind = Occupancy if game.latency_functions is None else CongestionOccupancy
    elif service.is_shared:
        kind = VectorOccupancy if neighbours is None and VectorOccupancy.supports(game) else WholeOccupancy
    elif neighbours is None and OrderedTableOccupancy.supports(game):
        kind = OrderedTableOccupancy
    elif neighbours is None and OrderedVectorOccupancy.supports(game):
        kind = OrderedVectorOccupancy
    else:
        kind = OrderedOccupancy
    return kind(game, assignment, neighbours)
