"""Finding input files, and writing output files whole or not at all."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from hiddenprove.logic.diagnostics import InputError, Position

from .recorder import Recorder


def find_files(recorder: Recorder, paths: Sequence[Path], *suffixes: str) -> list[Path]:
    """The files named and those under the folders named, each once and in a fixed order."""
    kind = " or ".join(suffixes)
    found: dict[str, Path] = {}
    for path in paths:
        with recorder.guard(Position(str(path))):
            if path.is_dir():
                files = [file for file in _walk(recorder, path) if file.suffix.lower() in suffixes]
                if not files:
                    raise InputError(f"this folder has no {kind} file")
            elif not path.exists():
                raise InputError("no such file or folder")
            elif path.suffix.lower() not in suffixes or not path.is_file():
                raise InputError(f"expected a {kind} file or a folder")
            else:
                files = [path]
            for file in files:
                found.setdefault(os.path.realpath(file), file)
    return list(found.values())


def _walk(recorder: Recorder, top: Path) -> Iterator[Path]:
    """Hidden names are passed over: they are tools' folders and editors' lock files."""

    def unreadable(error: OSError) -> None:
        recorder.error(f"cannot read this folder: {error.strerror}", Position(error.filename))

    visited = set()
    for folder, folders, files in os.walk(top, onerror=unreadable, followlinks=True):
        if (real := os.path.realpath(folder)) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (Path(folder, name) for name in sorted(files) if not name.startswith("."))


def write_atomically(path: Path, text: str, durable: bool = True) -> None:
    """Unless `durable`, a power cut may still damage the file."""
    draft = path.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("x", encoding="utf-8", newline="\n") as stream:
            stream.write(text)
            if durable:
                stream.flush()
                os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write this file: {error.strerror}", Position(str(path))) from None
    finally:
        with suppress(OSError):
            draft.unlink()
