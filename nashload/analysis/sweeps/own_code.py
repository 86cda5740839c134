"""A user's own functions and objects: sending them to workers, and noticing that they have changed.

Names cannot tell whether code has changed, and it may change in ways that do not matter. So a fingerprint
settles that nothing has changed, and whenever something may have, stored runs are made again and compared.
"""

import hashlib
import os
import sys
import sysconfig
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle
import numpy as np
import pandas as pd

from nashload.analysis.sweeps.design import SweepDesign
from nashload.analysis.sweeps.measures import measured
from nashload.analysis.sweeps.study import SolvedGame

_MOST_RERUNS = 100  # An edit that changes rows nearly always changes most of them.


def _own_modules() -> dict[str, ModuleType]:
    """Return the loaded modules that belong to neither Python, an installed package nor nashload, by file."""
    libraries = (sysconfig.get_path("stdlib"), Path(np.__file__).parents[1], Path(__file__).parents[2])
    prefixes = tuple(f"{folder}{os.sep}" for folder in libraries)
    files = {
        vars(module).get("__file__"): module
        for name, module in list(sys.modules.items())
        if isinstance(module, ModuleType) and vars(module).get("__name__") == name
    }
    return {
        file: module
        for file, module in files.items()
        if isinstance(file, str)
        and file.endswith(".py")
        and not file.startswith(prefixes)
        and not {"site-packages", "dist-packages"} & set(Path(file).parts)
    }


def pickled_by_value(value: Any) -> bytes:
    """Pickle with the user's code as it is now, including the variables that it refers to.

    A worker that imported a user's module by name would miss whatever has been changed since its import.
    """
    registered = cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as registrations:
        for module in _own_modules().values():
            if module.__name__ not in registered:
                cloudpickle.register_pickle_by_value(module)
                registrations.callback(cloudpickle.unregister_pickle_by_value, module)
        return cloudpickle.dumps(value)


def fingerprint(design: SweepDesign) -> str | None:
    """Hash the user's objects, if any, with what they refer to and the files of the user's modules."""
    if not design.own_code:
        return None
    try:
        digest = hashlib.sha256(pickled_by_value(design.own_code))
    except Exception:  # Pickling runs the user's code, which may raise anything.
        return uuid.uuid4().hex
    for file in sorted(_own_modules()):
        with suppress(OSError):
            digest.update(Path(file).read_bytes())
    return digest.hexdigest()


def first_changed_row(design: SweepDesign, stored: pd.DataFrame) -> int | None:
    """Rerun a stored run of each game and setting, or an even sample of them; return one that differs."""
    firsts = stored.index[np.unique(stored.index // design.runs, return_index=True)[1]]
    for row in firsts[np.unique(np.linspace(0, len(firsts) - 1, min(len(firsts), _MOST_RERUNS)).astype(int))]:
        game, within = divmod(int(row), design.rows_per_game)
        was, study = stored.loc[row], design.study
        try:
            runner = study.runner(SolvedGame(design.game(game)), design.settings(within // design.runs))
            result, values = runner(int(was.seed))
            now = dict(zip(study.RUN_COLUMNS, values, strict=True))
            now |= zip(design.measures, measured(design.measures, result), strict=True)
        except Exception:  # It did not fail before, so something has changed.
            return int(row)
        if not all(_agree(now[name], was[name]) for name in (*study.REPEATABLE, *design.measures)):
            return int(row)
    return None


def _agree(now: Any, was: Any) -> bool:
    """A number is stored as text if its column holds any."""
    return bool(pd.isna(now) and pd.isna(was) if pd.isna(now) or pd.isna(was) else was in (now, str(now)))
