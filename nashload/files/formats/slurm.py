"""Slurm's jobs in a table, straight from sacct or after a trip through a spreadsheet."""

import re
from collections.abc import Iterator
from dataclasses import replace

from nashload.files.formats.sacct import HOW_TO_RUN, JOB_IDS
from nashload.files.number_text import number_text
from nashload.files.tables.columns import called, first_called, matching
from nashload.files.tables.headings import key
from nashload.files.tables.input_table import InputTable
from nashload.files.tables.notation import plain_numbers
from nashload.files.tables.start_end import start_and_end, with_elapsed
from nashload.files.tables.tasks import PROCESSOR_SECONDS
from nashload.files.tables.weight_column import named_weights
from nashload.game import NashloadError
from nashload.game.exact.numbers import exact

_ELAPSED = ["elapsedraw", "elapsed"]
_CPU_TIMES = ["cputimeraw", "cputime", "totalcpu"]
_OWN_FIELDS = {"jobidraw", "elapsedraw", "cputimeraw", "totalcpu", "alloccpus", "alloctres", "reqmem"}
"""No other program calls its columns so."""

_ONLY_OF_JOBS = ("User", "UID", "Group", "GID", "Partition", "QOS", "Timelimit")
_STEP = re.compile(r"(\d+(?:[_+]\d+)?)[.,](?:(batch|extern|interactive|TBD)|\d+(?:\+\d+)?)", re.ASCII)
_RUNS_AGAIN = ("REQUEUED", "PREEMPTED", "NODE_FAIL", "RESIZING")
_ODD_TIME = re.compile(r"\n(\d\d?:\d\d(?:\.\d+)?|INVALID|Unknown|None|UNLIMITED|Partition_Limit)(?=\n)")
_DURATIONS = (*_ELAPSED, *_CPU_TIMES, "timelimit", "suspended", "usercpu", "systemcpu", "planned", "reserved")


def slurm_jobs(table: InputTable) -> InputTable:
    """If the table is Slurm's, return its finished jobs without their steps. Return any other as it is."""
    keys = list(map(key, table.header))
    ids, run_time, cpu_time = (first_called(table, names) for names in (JOB_IDS, _ELAPSED, _CPU_TIMES))
    is_surely_slurm = not _OWN_FIELDS.isdisjoint(keys) or (
        table.separator == "|" and "Elapsed" in table.header
    )
    if ids is None:
        _refuse_hidden_steps(table, keys, (run_time, cpu_time) != (None, None), is_surely_slurm)
        return table
    cells, moments = table.cells(ids), start_and_end(table)
    steps = {i: step for i, job in enumerate(cells) if not job.isdecimal() and (step := _STEP.fullmatch(job))}
    has_named_steps = any(step[2] for step in steps.values())
    spelled_by_slurm = table.header[ids] in ("JobID", "JobIDRaw")
    has_slurm_fields = spelled_by_slurm and (moments or {"state", "alloccpus", *_CPU_TIMES} & set(keys))
    if run_time is None and not has_named_steps and (not has_slurm_fields or named_weights(table)):
        return table  # These are another program's ids.
    is_surely_slurm = is_surely_slurm or has_named_steps
    if not is_surely_slurm and not spelled_by_slurm:
        return table if matching(table, ["weight"]) else replace(table, run_time=run_time)
    if not is_surely_slurm:  # Then 501.1 is a step only beside a job 501.
        jobs = set(cells)
        steps = {i: step for i, step in steps.items() if step[1] in jobs}
    rows = list(steps)
    lost_a_zero = table.separator != "|" and not any(cells[i].endswith(".0") for i in steps)
    if spelled_by_slurm and lost_a_zero and (is_surely_slurm or steps):
        rows = sorted({*rows, *_steps_numbered_zero(table, ids, keys)})
    table = table.without(rows, "step", f"of jobs, such as {cells[rows[0]]}") if rows else table
    unit = "seconds" if run_time is not None and table.header[run_time] == "ElapsedRaw" else None
    if run_time is None and not moments and not named_weights(table):
        run_time, unit = cpu_time, PROCESSOR_SECONDS
        if run_time is None and table.file.column is None and {"state", "exitcode"} <= set(keys):
            raise NashloadError(f"{table.file.label} has no Elapsed or ElapsedRaw column: {HOW_TO_RUN}")
    table = _with_full_times(_finished(table, keys), keys)
    if run_time is None and moments and "suspended" in keys:
        return _without_suspensions(with_elapsed(table, *moments), keys.index("suspended"))
    return table if run_time is None else replace(table, run_time=run_time, unit=unit)


def _steps_numbered_zero(table: InputTable, ids: int, keys: list[str]) -> Iterator[int]:
    """A spreadsheet takes the step 53.0 for the number 53, which then follows the job 53 a second time."""
    states = table.cells(keys.index("state")) if "state" in keys else [""] * len(table)
    job = None
    for row, cell in enumerate(table.cells(ids)):
        if cell == job:
            yield row
        elif not _STEP.fullmatch(cell):
            job = cell if cell.isdecimal() and not states[row].startswith(_RUNS_AGAIN) else None


def _finished(table: InputTable, keys: list[str]) -> InputTable:
    """The time of a job that still runs is not its run time. Its other fields, such as its limit, stand."""
    if any(keys[c] not in (*_ELAPSED, *_CPU_TIMES) for c in called(table, table.file.column)):
        return table
    signs = [("state", "RUNNING"), ("state", "SUSPENDED"), ("end", "Unknown")]
    rows = {row for name, word in signs if name in keys for row in table.rows_with(keys.index(name), word)}
    return table.without(sorted(rows), "job", "that had not ended")


def _with_full_times(table: InputTable, keys: list[str]) -> InputTable:
    """Slurm writes a short time as MM:SS, and an unknown one as a word."""

    def fetch(column: int) -> list[str]:
        if keys[column] not in _DURATIONS:
            return table.fetch(column)
        cells = table.cells(column)
        found = set(_ODD_TIME.findall("\n".join(["", *cells, ""])))
        odd = {cell: f"0:{'0' * (2 - cell.index(':'))}{cell}" if ":" in cell else "0" for cell in found}
        return list(map(odd.get, cells, cells)) if odd else cells

    return replace(table, fetch=fetch)


def _without_suspensions(table: InputTable, suspended: int) -> InputTable:
    """Take the suspended time off the last column, as Slurm does for Elapsed."""
    column, pauses = len(table.header) - 1, plain_numbers(table.silent(), suspended)
    times = [
        time
        if pause == "0"
        else number_text(max(exact(time) - exact(pause, table.place(row, suspended)), exact(0)))
        for row, (time, pause) in enumerate(zip(table.cells(column), pauses, strict=True))
    ]
    table.file.note(f"took the time in {table.title(suspended)} off each job's run time")
    return replace(table.with_column(column, times), run_time=column)


def _refuse_hidden_steps(table: InputTable, keys: list[str], timed: bool, is_surely_slurm: bool) -> None:
    label = table.file.label
    named = timed and "jobname" in keys and {"batch", "extern"} & set(table.cells(keys.index("jobname")))
    of_jobs = [
        table.cells(c) for c, name in enumerate(table.header) if name in _ONLY_OF_JOBS and is_surely_slurm
    ]
    if named or (timed and any(any(cells) and not all(cells) for cells in of_jobs)):
        raise NashloadError(f"{label} has no JobID column to tell jobs from their steps: {HOW_TO_RUN}")
    if not any(keys) and any(cell.endswith(".batch") and _STEP.fullmatch(cell) for cell in table.sample(0)):
        raise NashloadError(f"{label} is sacct's output without its header: {HOW_TO_RUN}")
