"""A sweep's folder: a manifest, and Parquet files that each appear whole or not at all.

Readers of Parquet folders skip names that begin with "_" or ".", so `pandas.read_parquet` opens it as it is.
A part's name ends in the checksum of its bytes, so that the two are written in one step.
"""

import hashlib
import io
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import filelock
import pandas as pd

from nashload.analysis.sweeps.design import SweepDesign
from nashload.analysis.sweeps.manifest import read_manifest, renumbered, version_of, write_manifest
from nashload.analysis.sweeps.own_code import fingerprint, first_changed_row
from nashload.files.atomic import atomic_path
from nashload.game import NashloadError
from nashload.game.errors import shown


class SweepFolder:
    """An open folder. Rows are written a second after they come, and less often as a sweep grows old."""

    def __init__(self, path: Path, design: SweepDesign) -> None:
        self._path, self._design = path, design
        self._description, self._code = design.description(), fingerprint(design)
        self._waiting: list[pd.DataFrame] = []
        self._due = self._opened = time.monotonic()

    def resumed(self) -> list[pd.DataFrame]:
        """Return the stored rows as rows of this sweep. Those that failed are dropped, to be tried again."""
        design, description, code = self._design, self._description, self._code
        version, stored_manifest = (
            version_of(description),
            read_manifest(self._path, description, design.setting_names),
        )
        manifest = stored_manifest or {"version": version, "sweep": description}
        self._finish_merge(manifest.get("merged"))
        parts = [_read_part(part) for part in sorted(self._path.glob("part-*.parquet"))]
        if not parts:
            write_manifest(self._path, description, code, None)
            return []
        stored = pd.concat(parts)
        kept = self._renumbered(stored[stored.error.isna()], manifest)
        if manifest.get("code") != code and (row := first_changed_row(design, kept)) is not None:
            raise NashloadError(
                f"{self._path} holds a different sweep: your code no longer gives its row {row}. "
                "Name another folder"
            )
        if (manifest["version"], manifest["sweep"], len(stored)) != (version, description, len(kept)):
            self.merge(kept)
        elif manifest.get("code") != code:
            write_manifest(self._path, description, code, None)
        return [kept] if len(kept) else []

    def merge(self, frame: pd.DataFrame) -> None:
        """Replace all rows and the manifest together. Writing the manifest is the step that decides."""
        self._waiting = []
        merged = self._write_part(frame, prefix="_")
        write_manifest(self._path, self._description, self._code, merged)
        self._finish_merge(merged)

    def add(self, frame: pd.DataFrame | None) -> None:
        if frame is not None:
            self._waiting.append(frame)
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        if self._waiting:
            self._write_part(self._design.joined(self._waiting))
            self._waiting = []
            now = time.monotonic()
            # A kill then loses at most 1% of the work or 30 s, and a long sweep makes few enough files.
            self._due = now + min(30, max(0.4, (now - self._opened) / 100))

    def _renumbered(self, stored: pd.DataFrame, manifest: dict[str, Any]) -> pd.DataFrame:
        try:
            if not stored.index.is_unique:
                raise ValueError
            rows = renumbered(
                stored.index.to_numpy(), manifest["sweep"], self._description, self._design.setting_names
            )
            return self._design.frame(rows, stored).sort_index()
        except (ValueError, KeyError, TypeError):
            raise NashloadError(
                f"{self._path} holds rows twice, or rows of another sweep: remove the files copied into it"
            ) from None

    def _write_part(self, frame: pd.DataFrame, prefix: str = "") -> str:
        """The same rows get the same name, so writing them again after Ctrl-C cannot double them."""
        content = frame.to_parquet(index=True)
        name = f"{prefix}part-{frame.index[0] if len(frame) else 0:09d}-sha256-{_checksum(content)}.parquet"
        with atomic_path(self._path / name) as draft:
            draft.write_bytes(content)
        return name

    def _finish_merge(self, merged: str | None) -> None:
        """Put the manifest's merged part in the place of all others, and remove what a kill has left."""
        for hidden in list(self._path.glob("_part-*.parquet")):
            if hidden.name == merged:
                for part in list(self._path.glob("part-*.parquet")):
                    part.unlink()
                hidden.replace(hidden.with_name(hidden.name.removeprefix("_")))
        for leftover in [*self._path.glob("_part-*.parquet"), *self._path.glob(".*.draft.*")]:
            leftover.unlink()


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _read_part(part: Path) -> pd.DataFrame:
    """A part of version 1 has no checksum."""
    try:
        content, checksum = part.read_bytes(), part.stem.partition("-sha256-")[2][:16]
        if checksum and checksum != _checksum(content):
            raise ValueError("its bytes do not match the checksum in its name")
        return pd.read_parquet(io.BytesIO(content))
    except (OSError, ValueError) as error:
        raise NashloadError(f"{part} is damaged ({error}); remove it, and its runs are made again") from None


@contextmanager
def opened(
    out: str | os.PathLike[str], design: SweepDesign
) -> Iterator[tuple[SweepFolder, list[pd.DataFrame]]]:
    """Yield this sweep's folder, new or resumed, and the rows in it. Any other folder is left untouched."""
    if not isinstance(out, str | os.PathLike):
        raise NashloadError(f"out must be the path of a folder, not {shown(out)}")
    path = Path(out).expanduser()
    try:
        read_manifest(path, design.description(), design.setting_names)
        path.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(path / ".lock").acquire(blocking=False)
    except filelock.Timeout:
        raise NashloadError(f"another process is sweeping into {path}") from None
    except OSError as error:
        raise NashloadError(f"cannot use the folder {path}: {error.strerror or error}") from None
    with lock:
        folder = SweepFolder(path, design)
        stored = folder.resumed()
        try:
            yield folder, stored
        except (KeyboardInterrupt, NashloadError) as stop:
            stop.add_note(f"The finished runs are in {path}; the same call resumes.")
            raise
        finally:
            folder.flush()
