"""Certificate files: the kernel's data for one theorem, and where that theorem is stated."""

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from hiddenprove.languages.source import read_bytes
from hiddenprove.logic.diagnostics import InputError, Position

from .files import write_atomically

SUFFIX = ".cert"
FORMAT = 1


@dataclass(frozen=True)
class SavedCertificate:
    source: Path
    theorem: str
    proof: object  # unchecked: the kernel decodes it


def save_certificate(folder: Path, source: Path, theorem: str, proof: Mapping[str, object]) -> Path:
    """Replace this theorem's earlier certificate, and never any other file."""
    if folder.exists() and not folder.is_dir():
        raise InputError("certificates need a folder, and this is a file", Position(str(folder)))
    source = _located(source)
    stem = ".".join(re.sub(r"[^\w-]", "_", part)[:30] for part in (source.stem, theorem))
    path, copies = folder / f"{stem}{SUFFIX}", 1
    while os.path.lexists(path) and not _certifies(path, source, theorem):
        copies += 1
        path = folder / f"{stem}.{copies}{SUFFIX}"
    link = _relative(source, folder.resolve()).as_posix()
    data = {"format": FORMAT, "source": link, "theorem": theorem, "proof": proof}
    write_atomically(path, json.dumps(data, separators=(",", ":")) + "\n")
    return path


def load_certificate(path: Path) -> SavedCertificate:
    place = Position(str(path))
    try:
        data = json.loads(read_bytes(path, place))
    except (ValueError, RecursionError):
        raise InputError("this is no certificate: it is not valid JSON", place) from None
    match data:
        case {"format": int(version)} if version != FORMAT:
            raise InputError(f"the certificate has format {version}, not {FORMAT}", place)
        case {"format": int(), "source": str(link), "theorem": str(theorem), "proof": proof}:
            source = path.resolve().parent / link
            return SavedCertificate(_relative(source, Path.cwd()), theorem, proof)
    raise InputError("this is no certificate: it needs format, source, theorem and proof", place)


def _certifies(path: Path, source: Path, theorem: str) -> bool:
    try:
        saved = load_certificate(path)
    except InputError:
        return False
    return saved.theorem == theorem and _located(saved.source) == source


def _located(path: Path) -> Path:
    """A link to a file stays a link, since its `load` lines are read from where it stands."""
    return path.parent.resolve() / path.name


def _relative(path: Path, start: Path) -> Path:
    try:
        return Path(os.path.relpath(path, start))
    except ValueError:  # on another Windows drive
        return path
