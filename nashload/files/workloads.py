"""`read_workload`: a game, and the moments at which its input says that the tasks arrived."""

from dataclasses import replace
from fractions import Fraction
from types import SimpleNamespace
from typing import Any

from nashload.files.input_file import option
from nashload.files.limits import within_memory
from nashload.files.reading import GameInput, annotated, game_input
from nashload.files.tables import columns, headings
from nashload.files.tables.arrivals import (
    WAYS_OUT,
    Arrivals,
    arrival_column,
    arrivals_in,
    no_arrivals,
    rows_without_arrival,
)
from nashload.files.tables.speeds import latency_unit
from nashload.files.tables.task_columns import TaskColumns
from nashload.files.tables.units import ratio_of_units, split_unit, unit_named
from nashload.files.tables.values import scaled
from nashload.game import Game, NashloadError, Policy
from nashload.game.exact.numbers import Number, positive, short_text
from nashload.game.online.workload import Workload
from nashload.game.policies import FIRST_COME

_ANY_PACE = f"or keep only their pattern with {option('utilization')}"


def read_workload(
    tasks: Any = None,
    resources: Any = None,
    weight_column: str | int | None = None,
    *,
    policy: str | Policy | None = None,
    arrival_column: str | int | None = None,
    estimate_column: str | int | None = None,
    utilization: Number | None = None,
    seed: int = 0,
    times: Any = None,
    speed_column: str | int | None = None,
    delay_column: str | int | None = None,
    times_processors: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    resources_sheet: str | None = None,
    processors_column: str | int | None = None,
    reference_speed: Number | None = None,
) -> Workload:
    """Read tasks with the times at which they arrived, from a job trace or any table, in any order.

    Parameters
    ----------
    tasks, resources, weight_column
        As for `read_game`. `tasks` may also be a saved workload.
    policy : str, optional
        How a resource serves its tasks. It is "first_come", unless the file states another.
    arrival_column : str or int, optional
        The column of arrivals, as numbers or dates, if its heading does not give it away. Dates count from
        the earliest. Where there are only start times, they stand in.
    estimate_column : str or int, optional
        The column of what the weights were believed to be; "requested" means the trace's requested times.
        Without it the workload has no estimates.
    utilization : positive number, optional
        Stretch the arrivals to this utilization. A file without times gets Poisson arrivals.
    seed : int
        For Poisson arrivals.
    times, speed_column, delay_column, times_processors, decimal, encoding, sheet, resources_sheet
        As for `read_game`.
    processors_column, reference_speed
        As for `read_game`.

    Returns
    -------
    Workload
        Its `game.notes` say which columns were taken, and what was assumed of their units.

    Raises
    ------
    NashloadError
        As for `read_game`; or if there are no times, one is missing or negative, or their unit does not go
        with that of the weights. The message names the way out.

    Examples
    --------
    >>> import pandas as pd
    >>> jobs = pd.DataFrame({"submitted": ["2025-03-01 08:30", "2025-03-01 08:00"], "minutes": [5, 45]})
    >>> nl.read_workload(jobs, 1).arrivals
    (Fraction(30, 1), Fraction(0, 1))
    """
    read = game_input(SimpleNamespace(**locals()))
    pace = None if utilization is None else positive(utilization, "utilization")
    game = read.game if read.has_policy else read.game.with_policy(FIRST_COME)
    with within_memory(read.file.label):
        return _workload(read, game, pace, seed)


def _workload(read: GameInput, game: Game, utilization: Fraction | None, seed: int) -> Workload:
    file, provenance = read.file, game.provenance
    source = provenance.columns if provenance and isinstance(provenance.columns, TaskColumns) else None
    if source is None and (file.arrival_column or file.estimate_column):
        raise NashloadError(f"{file.label} has no columns of arrivals or estimates to choose from")
    estimates = source.estimates(file.estimate_column) if source and file.estimate_column else None
    unit, workload = game.latency_unit, None
    if read.saved is not None:
        workload = read.saved.on(game)
    elif (
        source
        and (column := arrival_column(source.table, source.weights)) is not None
        and not (utilization and _lacks_arrivals(source, column))
    ):
        arrivals, factor = _noted_arrivals(source, column), Fraction(1)
        try:
            factor, unit = _to_unit_of_latencies(arrivals, source, read)
        except NashloadError:
            if utilization is None:  # Stretching keeps only the pattern of the arrivals, in any unit.
                raise
        workload = Workload(game, scaled(arrivals.times, factor).take(source.row_of), estimates)
    if utilization and workload and workload.span:
        workload = workload.at_utilization(utilization)
        file.note(f"scaled the times between arrivals to a utilization of {short_text(utilization)}")
    elif utilization:
        estimates = workload.estimate_vector if workload else estimates
        workload = Workload.poisson(game, utilization, seed).with_estimates(estimates)
        file.note(f"has no arrivals over time, so they are drawn as a Poisson process with the seed {seed}")
    elif workload is None and source:
        raise no_arrivals(source.table, source.weights)
    elif workload is None:
        raise NashloadError(f"{file.label} has no arrival times. {WAYS_OUT}")
    if provenance is not None:
        if share := provenance.columns.parallel_share():
            percent = f"{share:.0%}" if 0.01 <= share <= 0.99 or share == 1 else f"{share:.2%}"
            file.note(f"{percent} of the jobs used several processors, but each task here takes one resource")
        provenance = replace(provenance, latency_unit=unit)
    return workload.on(annotated(game, provenance, [*game.notes, *file.notes]))


def _lacks_arrivals(source: TaskColumns, column: int) -> bool:
    """Whether some times are missing or negative. Poisson arrivals then replace them all, with a note."""
    if rows := rows_without_arrival(source.table, column):
        place = source.table.place(rows[0], column)
        source.table.file.notes.append(f"{place}: the time is missing or negative, so the column is not used")
    return bool(rows)


def _noted_arrivals(source: TaskColumns, column: int) -> Arrivals:
    table = source.table
    arrivals = arrivals_in(table, column)
    if column in columns.moment_columns(table, headings.STARTS):
        table.file.note(
            f"the start times in {table.title(column)} stand in for arrivals, though the jobs may have "
            "waited before they started"
        )
    else:
        table.file.note(f"took the arrivals from {table.title(column)}")
    return arrivals


def _to_unit_of_latencies(
    arrivals: Arrivals, source: TaskColumns, read: GameInput
) -> tuple[Fraction, str | None]:
    """Return the factor that brings the arrivals to the unit of weight / speed, and that unit."""
    file, weights = read.file, latency_unit(source.unit)
    in_time = ratio_of_units(weights, "seconds") is not None
    unit = arrivals.unit or _assumed_unit(arrivals, source, weights if in_time else None)
    if unit is None:
        file.note("the arrivals have no unit, so they are taken to be in that of weight / speed")
        return Fraction(1), None
    if (seconds := ratio_of_units(unit, "seconds")) is None:
        raise NashloadError(f"{file.label} has arrivals in {unit}, which is no unit of time. {WAYS_OUT}")
    if in_time:
        return ratio_of_units(unit, weights) or Fraction(1), weights
    if weights is None and source.are_durations:
        file.note(f"the run times have no unit, so they are taken to be in {unit}, like the arrivals")
        return Fraction(1), unit
    if weights is None:
        unit, seconds = (unit, Fraction(1)) if arrivals.unit else ("seconds", seconds)
        file.note(f"a resource of speed 1 is taken to serve a weight of 1 in one {unit.removesuffix('s')}")
        return seconds, unit
    rates = (None, f"{weights} a second", f"{weights}/s")
    if set(read.game.time_factors.values) == {1} or read.speed_unit not in rates:
        raise NashloadError(
            f"{file.label} has weights in {weights} and arrivals in {unit}, which cannot be reconciled: give "
            f"the resources' speeds as numbers of {weights} a second, {_ANY_PACE}"
        )
    file.note(f"the speeds are taken to be in {weights} a second")
    return seconds, "seconds"


def _assumed_unit(arrivals: Arrivals, source: TaskColumns, run_times: str | None) -> str | None:
    """Return the unit of arrivals that are bare numbers, given that of the run times."""
    table, unix = source.table, arrivals.unix_unit
    if source.from_moments:
        return run_times or unix
    if arrivals.may_be_days:
        raise NashloadError(
            f"{table.file.label}: the arrivals may be a spreadsheet's day numbers. Format them as dates, "
            f"or put their unit in the heading, as in 'arrival (d)' or 'arrival (s)', {_ANY_PACE}"
        )
    if unix and (run_times or unix == "seconds" or not source.are_durations):
        table.file.note(f"read the arrivals as Unix times in {unix}")
        return unix
    cells = [] if source.weights is None else table.sample(source.weights)
    if unix or any(
        (unit := unit_named(split_unit(cell)[1])) and unit.factor != 1 for cell in cells if run_times
    ):
        raise NashloadError(
            f"{table.file.label}: the units of the arrivals and the run times cannot be reconciled. Put each "
            f"in its heading, as in 'arrival (ms)' and 'duration (s)', {_ANY_PACE}"
        )
    if run_times:
        table.file.note(
            f"the arrivals have no unit, so they are taken to be in {run_times}, like the run times"
        )
    return run_times
