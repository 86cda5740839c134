"""Guards for the files in which Numba keeps a compiled kernel.

Numba loads machine code without checking it, so a damaged file would crash every later run. It also updates
a kernel's index and its data in two steps, so two writers could leave them mismatched.
"""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


class KernelCache:
    """The cache files of one kernel, which have `name` in theirs, and a checksum of them."""

    def __init__(self, folder: str, module: str, name: str) -> None:
        self._folder, self._name = Path(folder), name
        self._checksum_file = self._folder / f"{module}.{name}.sha256"

    def is_intact(self) -> bool:
        """Whether the kernel is cached, and its files are as they were written."""
        try:
            return bool(self._files()) and self._checksum_file.read_bytes() == self._checksum()
        except OSError:
            return False

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Let Numba load or write, once damaged files are gone and while no other process does so."""
        from filelock import FileLock

        with ExitStack() as locks:
            with suppress(OSError, NotImplementedError):  # Some network file systems have no locks.
                locks.enter_context(FileLock(self._checksum_file.with_suffix(".lock"), is_singleton=True))
            if not self.is_intact():
                for path in self._files():
                    path.unlink(missing_ok=True)
            yield
            if not self.is_intact():
                with suppress(OSError):  # With no checksum, the next process compiles again.
                    self._checksum_file.write_bytes(self._checksum())

    def _files(self) -> list[Path]:
        return sorted(self._folder.glob(f"*.{self._name}-*.nb[ic]"))

    def _checksum(self) -> bytes:
        return hashlib.sha256(b"".join(path.read_bytes() for path in self._files())).hexdigest().encode()
