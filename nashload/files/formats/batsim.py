"""Batsim's workloads: JSON in which each job names a profile, and the profile says what the job does."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from nashload.files.formats.documents import document_table
from nashload.files.input_file import InputFile, option
from nashload.files.limits import MAX_DEPTH, check_limit
from nashload.files.number_text import number_text
from nashload.files.tables.input_table import InputTable
from nashload.game import NashloadError
from nashload.game.errors import shown
from nashload.game.exact.numbers import MAX_DIGITS, counted, exact, positive

_DELAYS = ("delay", "DelayProfile")
_SEQUENCES = ("composed", "SequentialCompositionProfile")
_PER_MACHINE = ("parallel", "msg_par", "ParallelTaskProfile")
_HOMOGENEOUS = ("parallel_homogeneous", "msg_par_hg", "ParallelTaskHomogeneousProfile")
_SPREAD = ("parallel_homogeneous_total", "msg_par_hg_tot")


class Work(NamedTuple):
    """What a job does on each of its machines, in "seconds" or "flop", and whether it then fails."""

    amount: Fraction
    unit: str
    fails: bool


def is_batsim(document: Any) -> bool:
    jobs = document.get("jobs") if isinstance(document, dict) else None
    if not (jobs and isinstance(jobs, list) and all(isinstance(job, dict) for job in jobs)):
        return False
    return any("profile" in job for job in jobs) and ("profiles" in document or "subtime" in jobs[0])


def read_batsim(document: dict[str, Any], file: InputFile) -> InputTable:
    """A job weighs its profile's delay, or its computation. Its wall time is only a limit."""
    table = replace(
        document_table(document["jobs"], file),
        row_word="job",
        n_resources=document.get("nb_res"),
        time_unit="seconds",
    )
    table = replace(table, header=["processors" if name == "res" else name for name in table.header])
    if file.column is not None:
        return table
    weights, units, stopped, known = [], set(), 0, dict[tuple[str, str], Work]()
    for index, job in enumerate(document["jobs"]):
        try:
            work, unit, _ = _work(
                document.get("profiles"), str(job.get("profile")), str(job.get("res", 1)), known
            )
            limit = exact(job.get("walltime", -1), "its walltime") if unit == "seconds" else -1
        except NashloadError as error:
            raise NashloadError(f"{file.label}, {table.row(index)}: {error}. {_ways_out()}") from None
        stopped += 0 < limit < work
        weights.append(number_text(Fraction(limit)) if 0 < limit < work else number_text(work))
        units.add(unit)
    if len(units) > 1:
        raise NashloadError(f"{file.label} has profiles in seconds and others in flop. {_ways_out()}")
    if stopped:
        file.note(f"cut {counted(stopped, 'job')} short at the wall time, as Batsim does")
    column, (unit,) = len(table.header), units
    table = table.with_column(column, weights, f"profile's {'delay' if unit == 'seconds' else 'cpu'}")
    return replace(table, run_time=column, unit=unit, typed=table.typed | {column})


def _ways_out() -> str:
    return (
        "Give the jobs.csv of a Batsim run instead, or take the requested times: walltime as "
        f"{option('weight_column')}"
    )


def _work(
    profiles: Any, name: str, machines: str, known: dict[tuple[str, str], Work], depth: int = 0
) -> Work:
    if (name, machines) in known:
        return known[name, machines]
    what = f"the profile {shown(name)}"
    check_limit(what, depth, MAX_DEPTH, "levels of nesting")
    profile = profiles.get(name) if isinstance(profiles, dict) else None
    if not isinstance(profile, dict):
        raise NashloadError(f"this Batsim workload does not define {what}")
    form, cpu, sequence = profile.get("type"), profile.get("cpu"), profile.get("seq")
    fails = str(profile.get("ret", 0)) != "0"
    if form in _DELAYS:
        work, unit = exact(profile.get("delay"), f"the delay of {what}"), "seconds"
    elif form in _PER_MACHINE and cpu and isinstance(cpu, list):
        work, unit = max(exact(each, f"the cpu of {what}") for each in cpu), "flop"
    elif form in (*_HOMOGENEOUS, *_SPREAD):
        spread = form in _SPREAD or profile.get("generation_strategy") == "DefinedAmountsSpreadUniformly"
        work, unit = (
            exact(cpu, f"the cpu of {what}") / (positive(machines, "its res") if spread else 1),
            "flop",
        )
    elif form in _SEQUENCES and sequence and isinstance(sequence, list):
        parts = [_work(profiles, str(part), machines, known, depth + 1) for part in sequence]
        parts = parts[: next((i + 1 for i, part in enumerate(parts) if part.fails), None)]  # It ends there.
        if len({part.unit for part in parts}) > 1:
            raise NashloadError(f"{what} has parts in seconds and others in flop")
        repeats = exact(profile.get("repeat", profile.get("nb", 1)), f"the repeat of {what}")
        work, unit = (
            sum(part.amount for part in parts) * (Fraction(1) if parts[-1].fails else repeats),
            parts[0].unit,
        )
        fails = fails or parts[-1].fails
    else:
        raise NashloadError(f"{what}, of type {shown(form)}, gives no run time or computation")
    check_limit(
        what, max(work.numerator.bit_length(), work.denominator.bit_length()) // 4, MAX_DIGITS, "digits"
    )
    known[name, machines] = Work(work, unit, fails)
    return known[name, machines]
