"""Makes a Mesa DataCollector hold floats. A column of Fractions can be neither plotted nor averaged."""

from fractions import Fraction
from functools import partial
from types import FunctionType
from typing import Any

import mesa

from nashload.game.exact.numbers import to_float


def report_floats(collector: mesa.DataCollector) -> None:
    """Wrap each of a collector's reporters, so that it rounds the Fractions that it returns."""
    for name, reporter in collector.model_reporters.items():
        collector.model_reporters[name] = partial(_report_on_model, reporter)
    for reporters in (collector.agent_reporters, *collector.agenttype_reporters.values()):
        for name, reporter in reporters.items():
            reporters[name] = partial(_report_on_agent, reporter)


def _report_on_model(reporter: Any, model: mesa.Model) -> Any:
    """Call a reporter in whichever of Mesa's four forms it has."""
    if isinstance(reporter, str):
        return _rounded(getattr(model, reporter))
    if isinstance(reporter, list):
        return _rounded(reporter[0](*reporter[1]))
    return _rounded(reporter(model) if isinstance(reporter, FunctionType | partial) else reporter())


def _report_on_agent(reporter: Any, agent: mesa.Agent) -> Any:
    return _rounded(reporter(agent))


def _rounded(value: Any) -> Any:
    if type(value) in (tuple, list):
        return type(value)(map(_rounded, value))
    return to_float(value) if isinstance(value, Fraction) else value
