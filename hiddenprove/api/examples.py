"""The job of `examples`."""

import os
from pathlib import Path

from hiddenprove.batch.files import write_atomically
from hiddenprove.logic.diagnostics import InputError, Position

_PACKAGE = Path(__file__).resolve().parent.parent
_FOLDERS = ("specs", "proofs")


def copy_examples(target: Path) -> list[Path]:
    """Returns the new files. Nothing is written if another file has the name of an example."""
    missing = {}
    for name, text in _examples().items():
        path = target / name
        for folder in path.parents:
            if os.path.lexists(folder) and not folder.is_dir():
                raise InputError("the examples need a folder here", Position(str(folder)))
        if not os.path.lexists(path):
            missing[path] = text
        elif not (path.is_file() and path.read_bytes() == text.encode()):
            message = "this differs from the example of its name, so nothing is copied"
            raise InputError(f"{message}; choose another folder", Position(str(path)))
    for path, text in missing.items():
        write_atomically(path, text, durable=False)
    return list(missing)


def _examples() -> dict[Path, str]:
    """A wheel has them inside the package, and a clone beside it."""
    for home in (_PACKAGE / "examples", _PACKAGE.parent):
        if all((home / folder).is_dir() for folder in _FOLDERS):
            paths = sorted(path for folder in _FOLDERS for path in (home / folder).rglob("[!.]*"))
            return {p.relative_to(home): p.read_text("utf-8") for p in paths if p.is_file()}
    raise InputError("this installation lacks the examples")
