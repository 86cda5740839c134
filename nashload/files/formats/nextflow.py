"""Nextflow's trace, in which `duration` runs from a task's submission, and `realtime` is its run time."""

from dataclasses import replace

from nashload.files.tables.input_table import InputTable

_OWN_FIELDS = {"hash", "native_id", "%cpu", "peak_rss", "duration"}


def nextflow_tasks(table: InputTable) -> InputTable:
    """If the table is Nextflow's, return it as a trace. Return any other as it is."""
    if "realtime" not in table.header or len(_OWN_FIELDS.intersection(table.header)) < 2:
        return table
    for column in (c for c, name in enumerate(table.header) if name in ("duration", "realtime")):
        cells = [
            "0" if cell == "-" else f"{cell}in" if cell[-1:] == "m" else cell for cell in table.cells(column)
        ]
        table = table.with_column(column, cells)
    run_time = table.header.index("realtime")
    is_raw = all(map(str.isdecimal, table.sample(run_time)))
    return replace(table, run_time=run_time, unit="milliseconds" if is_raw else None)
