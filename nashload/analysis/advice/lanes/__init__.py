"""Size lanes: light and heavy tasks get resources of their own, among which they still choose selfishly."""

from nashload.analysis.advice.lanes.split import split_into_lanes

__all__ = ["split_into_lanes"]
