"""The usual names of columns, whatever their letter case, spacing or unit."""

import re
import unicodedata

from nashload.files.input_file import InputFile
from nashload.files.tables.units import unit_named

_listed = str.split

RUN_TIMES = _listed(
    "duration runtime executiontime exectime elapsed elapsedtime elapsedraw walltime wallclock wallclocktime "
    "processingtime servicetime bursttime timetaken seconds secs minutes hours"
)
SIZES = _listed("size filesize bytes cost load work workload length demand effort")
NAMES = _listed(
    "name names taskname testname resourcename jobid jobidraw jobname task job test nodeid resource machine "
    "server host hostname node cluster worker label filename file path id taskid"
)
COUNTS = {
    "tasks": _listed("count quantity qty copies multiplicity"),
    "resources": _listed("count quantity qty copies multiplicity nodes nodecount machines servers"),
}
PROCESSORS = _listed("processors alloccpus ncpus cpus procs nprocs cores ncores")
MORE_PROCESSORS = _listed(
    "allocatedprocessors numprocessors numberofprocessors processorcount nproc numcpus cpucount numcores "
    "requestedprocessors reqcpus requestedcpus requestednumberofresources"
)
FUNCTIONS = _listed("latency latencyfunction function")
ARRIVALS = _listed("submit submitted submission sub arrival arrive arrived arrives release released")
REQUESTED = _listed(
    "requestedtime reqtime requestedwalltime walltimerequested requestedruntime timelimit timelimitraw "
    "estimate estimatedtime estimatedruntime estimatedduration runtimeestimate walltime"
)
ALLOWED = _listed("allowed allowedon allowedresource allowednode allowedmachine allowedhost allowedserver")
STARTS = _listed("start started starting begin began")
ENDS = _listed("end ended ending finish finished stop stopped completed")
TIME_ON = "time on resource "
"""A heading that starts so names a resource, and its column holds the times of the tasks there."""

_OTHER_UNITS = _listed("kg g mips unit units")
_NO_WEIGHTS = {
    *_listed(
        "exit exitcode rc retcode returncode errno signal status state priority prio nice qos retries "
        "attempt attempts requested req limit timelimit timeout wait waiting waittime queue queued idle "
        "suspended submit submitted submission subtime arrival deadline due date datetime timestamp created "
        "updated year month weekday age memory mem ram rss maxrss vmem pid uid gid port version temperature"
    ),
}  # fmt: skip
_NO_WEIGHTS_UNLESS_TIMED = {
    *PROCESSORS,
    *_listed("cpu core gpu gpus ngpus nodes nnodes ntasks threads slots user group code errors failures"),
}
"""A number of cores is no weight, but core hours are."""

_NO_SPEEDS = {
    *_listed(
        "fan rpm wind network net link nic port ethernet memory mem ram disk bus boot startup retry queue"
    )
}
_IDS = _listed("id index idx no nr num number row rank seq unnamed")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORD = re.compile(r"[^\W_]+")
_BEFORE_EVENT = "(?:job|task|test|run|actual|time|date|t)*"
_AFTER_EVENT = "(?:time|timestamp|date|at|on|ts|utc|epoch|unix)*"
_LONGEST = 200


def all_words(heading: str) -> list[str]:
    """Return ["run", "time", "s"] for "RunTime (s)"."""
    plain = unicodedata.normalize("NFKC", heading[:_LONGEST])
    return _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def words(heading: str) -> list[str]:
    """Return ["run", "time"] for "RunTime (s)" and for "run_time_in_ms"."""
    found = all_words(_BRACKETS.sub(" ", unicodedata.normalize("NFKC", heading[:_LONGEST])))
    while len(found) > 1 and (found[-1] == "in" or is_unit(found[-1])):
        found.pop()
    return found


def key(heading: str) -> str:
    return "".join(words(heading))


def is_one_of(heading: str, names: list[str]) -> bool:
    """Whether the heading is one of `names`, or its plural."""
    return key(heading) in names or key(heading).removesuffix("s") in names


def ends_with(heading: str, names: list[str]) -> bool:
    """Whether the heading is one of `names` or, like "Job duration", one word and then one of them."""
    found = words(heading)
    return is_one_of(heading, names) or (len(found) <= 3 and is_one_of(" ".join(found[1:]), names))


def is_id(heading: str) -> bool:
    found = words(heading)
    numbering = bool(found) and (found[-1] in _IDS or found[0] == "unnamed")
    return numbering or heading == "#" or key(heading) in NAMES


def is_task_label(heading: str) -> bool:
    """Whether a heading in a table of times is that of the tasks, which "node" or "host" would not be."""
    return heading == "#" or bool(
        re.fullmatch(
            r"(?:(?:task|job|test)?(?:name|id|no)|task|job|test|label|index|unnamed0)s?", key(heading)
        )
    )


def same(heading: str, wanted: str) -> bool:
    return _WORD.findall(heading.casefold()) == _WORD.findall(wanted.casefold()) != []


def is_moment(heading: str, events: list[str]) -> bool:
    """Whether the heading says when one of `events` happened, as "started_at" and "Job end time (UTC)" do."""
    return bool(re.fullmatch(f"{_BEFORE_EVENT}(?:{'|'.join(events)}){_AFTER_EVENT}", key(heading)))


def says_otherwise(heading: str, side: str) -> bool:
    """Whether the heading says that its column is something else, as "exit code" and "fan speed" do."""
    found = set(all_words(heading))
    if side == "resources":
        return bool(found & _NO_SPEEDS)
    if "weight" in found:
        return False
    measured = bool(unit_of(heading) or found & {"time", "lines", *RUN_TIMES, *SIZES})
    return (
        bool(found & _NO_WEIGHTS)
        or is_moment(heading, [*STARTS, *ENDS])
        or (not measured and bool(found & _NO_WEIGHTS_UNLESS_TIMED))
    )


def is_no_resource(heading: str) -> bool:
    """Whether a heading in a table of times is a task's property, like "memory_gb". "cpu" is a resource."""
    found = set(words(heading)) - {"time", "code", "max", "min"}
    others = {*_NO_WEIGHTS, *PROCESSORS, "size", "total", "sum", "average", "mean"}
    return bool(found and found <= others) or is_moment(heading, [*STARTS, *ENDS])


def is_duration(heading: str) -> bool:
    unit = unit_named(unit_of(heading) or "")
    return ends_with(heading, ["time", *RUN_TIMES]) or (unit is not None and unit.base == "seconds")


def unit_of(heading: str) -> str | None:
    """Return the name of the unit in which a heading such as "runtime_ms" or "Size (MB)" ends."""
    last = (_WORD.findall(heading[:_LONGEST]) or [""])[-1]
    if len(last) == 1 and last != "s" and not heading.endswith((")", "]")):  # "Team B" is not in bytes.
        return None
    unit = None if "/" in heading else unit_named(last) or unit_named((all_words(last) or [""])[-1])
    return unit.name if unit else None


def holds_values(heading: str, file: InputFile) -> bool:
    """Whether the heading names the weights, delays, speeds, times or latency functions."""
    if file.column is not None and not file.column.isdecimal() and same(heading, file.column):
        return True
    if file.side == "resources" and is_one_of(heading, FUNCTIONS):
        return True
    return heading.startswith(TIME_ON) or is_one_of(
        heading, ["weight", "time", "delay", "speed", *RUN_TIMES, *SIZES]
    )


def names_values(row: list[str], file: InputFile) -> bool:
    """Whether a row has a heading that `holds_values`, or a start and an end."""
    timed = all(any(is_moment(cell, events) for cell in row) for events in (STARTS, ENDS))
    return timed or any(holds_values(cell, file) for cell in row)


def is_known(heading: str, file: InputFile) -> bool:
    usual = key(heading) in (*NAMES, *ALLOWED, *COUNTS[file.side])
    return usual or holds_values(heading, file) or is_moment(heading, [*STARTS, *ENDS])


def is_unit(cell: str) -> bool:
    """Whether a cell below the header gives the column's unit, as "s" and "[Gflop/s]" do."""
    name = cell.casefold().partition("/")[0]
    return name in _OTHER_UNITS or bool(unit_named(name) or re.fullmatch(r"[(\[][^\d()\[\]]+[)\]]", cell))
