"""Finding and reading source files."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pqc_core.limits import Limits, how_to_raise
from pqc_core.syntax.source import decode

# The folder against which `import "lib/Prelude.dpq"` finds the bundled library.
LIBRARY_ROOT = Path(__file__).resolve().parent.parent
LIBRARY = LIBRARY_ROOT / "lib"


@dataclass(frozen=True, slots=True)
class Settings:
    import_paths: tuple[Path, ...] = ()
    roots: tuple[Path, ...] = ()
    limits: Limits = field(default_factory=Limits)


class UnreadableFile(Exception):
    """Its text is a whole sentence that names the file."""


class TooLarge(UnreadableFile):
    pass


def canonical(path: Path) -> Path:
    """One spelling for each file, whether or not it exists."""
    try:
        return Path(os.path.realpath(path))
    except (OSError, ValueError):
        return path


def is_bundled(path: Path) -> bool:
    return path.is_relative_to(LIBRARY)


def candidates(written: str, importer: Path, settings: Settings) -> Iterator[Path]:
    """Where an import may be, in the order of the search. The library imports only itself."""
    written = _as_file_name(written)
    if not is_bundled(importer):
        listed = [Path(folder) for folder in os.environ.get("DPQ", "").split(os.pathsep) if folder]
        # In a window with several folders, the one that holds the file is its workspace.
        roots = sorted(settings.roots, key=lambda root: not importer.is_relative_to(root))
        for folder in (*settings.import_paths, *listed, importer.parent, *roots):
            yield folder / written
    if is_bundled(bundled := canonical(LIBRARY_ROOT / written)):
        yield bundled


def not_found(written: str, importer: Path) -> str:
    places = "the import paths, `DPQ`, this file's folder, the workspace or the bundled library"
    message = f"cannot find `{written}` in {places}"
    for folder in importer.parents:
        if os.path.isfile(folder / written):  # noqa: PTH113  # `Path.is_file` raises on some bad paths
            return f"{message}\nhelp: it is under {folder}; add that to `pqc.importPaths`, or give it with `-I`"
    return message


def _as_file_name(written: str) -> str:
    """Under a locale that cannot spell a name, the name on disk is still most likely in UTF-8."""
    try:
        os.fsencode(written)
    except UnicodeEncodeError:
        return os.fsdecode(written.encode("utf-8", "replace"))
    return written


def require_small(path: Path, size: int, limits: Limits) -> None:
    if size > limits.file_megabytes * 2**20:
        raise TooLarge(f"{path} is larger than {limits.file_megabytes} MB; {how_to_raise('file_megabytes')}")


class Disk:
    """Reads a file again only when it has changed."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._known: dict[Path, tuple[tuple[int, ...], str]] = {}

    def forget(self, path: Path) -> None:
        self._known.pop(path, None)

    def read(self, path: Path) -> str:
        try:
            status = path.stat()
            # Reading a pipe or a device might never end.
            if not stat.S_ISREG(status.st_mode):
                kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device, a pipe or a socket"
                raise UnreadableFile(f"cannot read {path}: it is {kind}")
            require_small(path, status.st_size, self._limits)
            stamp = (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
            if path not in self._known or self._known[path][0] != stamp:
                self._known[path] = stamp, decode(path.read_bytes())
        except (OSError, ValueError) as error:
            self.forget(path)
            raise UnreadableFile(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
        return self._known[path][1]
