"""Nextflow's trace, in which `duration` runs from a task's submission, and `realtime` is its run time."""

import re
from dataclasses import replace

from nashload.files.tables.headings import key, unit_of
from nashload.files.tables.input_table import InputTable

_OWN_FIELDS = {"hash", "nativeid", "peakrss", "duration"}


def nextflow_tasks(table: InputTable) -> InputTable:
    """If the table is Nextflow's, return it as a trace. Return any other as it is."""
    keys = list(map(key, table.header))
    if "realtime" not in keys or len(_OWN_FIELDS.intersection(keys)) < 2:
        return table
    for column in (c for c, name in enumerate(keys) if name in ("duration", "realtime")):
        cells = [re.sub(r"(?<=\d)m$", "min", cell) if cell != "-" else "0" for cell in table.cells(column)]
        table = table.with_column(column, cells)
    run_time = keys.index("realtime")
    is_raw = all(map(str.isdecimal, table.sample(run_time))) and not unit_of(table.header[run_time])
    return replace(table, run_time=run_time, unit="milliseconds" if is_raw else None)
