"""Size lanes: light and heavy tasks get resources of their own, among which they still choose selfishly."""

from nashload.analysis.advice.lanes.split import plan_lanes, split_into_lanes

__all__ = ["plan_lanes", "split_into_lanes"]
