"""What a speed means for a run time that was measured on some other machine."""

from fractions import Fraction

from nashload.files.input_file import InputFile, option
from nashload.files.tables.resources import Resources
from nashload.files.tables.tasks import Tasks
from nashload.files.tables.units import ratio_of_units, split_unit, unit_named
from nashload.game import NashloadError
from nashload.game.delay_classes import DelayClasses
from nashload.game.errors import shown
from nashload.game.exact.numbers import Number, positive, to_float


def relative_to(reference_speed: Number, resources: Resources) -> Resources:
    """Divide each speed by the one at which the run times were measured."""
    if resources.functions is not None:
        raise NashloadError(f"{option('reference_speed')} needs speeds or delays, not latency functions")
    number, word = split_unit(reference_speed) if isinstance(reference_speed, str) else (reference_speed, "")
    unit = unit_named(word)
    if word and (unit is None or unit.base != resources.unit):
        raise NashloadError(
            f"{option('reference_speed')} must be a number in the unit of the resources' speeds, "
            f"not {shown(reference_speed)}"
        )
    factor = positive(number, "the reference speed") * Fraction(unit.factor if unit else 1)
    delays = DelayClasses([delay * factor for delay in resources.delays.values], resources.delays.class_of)
    return resources._replace(delays=delays, unit=None)


def latency_unit(weight_unit: str | None) -> str | None:
    """Processor-seconds of work take seconds, at a speed that counts processors."""
    return weight_unit and weight_unit.removeprefix("processor-")


def speed_note(tasks: Tasks, resources: Resources, file: InputFile) -> str | None:
    """Say what the latencies assume, where the weights are times and the speeds change them."""
    if resources.functions is not None:
        return None
    delays = resources.delays.values
    shares = " to ".join(dict.fromkeys(f"{to_float(delay):.3g}" for delay in (delays[0], delays[-1])))
    speed = str(file.reference_speed).strip()
    if file.times_processors or latency_unit(tasks.unit) != tasks.unit:
        reference = "" if file.reference_speed is None else f" of the speed {speed}"
        return (
            f"A job's time on all its processors together is served by one resource, and speed 1 is one "
            f"processor{reference}, so the job takes {'' if shares == '1' else f'{shares} times '}that total."
        )
    if file.reference_speed is not None:
        return (
            f"The run times were measured at the speed {speed}, so a job takes "
            f"{shares} times its run time here."
        )
    if set(delays) == {1} or not (tasks.are_durations or ratio_of_units(tasks.unit, "seconds")):
        return None
    return (
        f"The run times are taken as measured at speed 1, so a job takes {shares} times its run time here. "
        f"If they were measured at another speed, give it with {option('reference_speed')}."
    )
