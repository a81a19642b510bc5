"""The folders and `.jar` files in which TLA+ modules are looked for."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path, PurePosixPath

from hiddenprove.logic.diagnostics import InputError, Position

from .source import MAX_FILE_BYTES, as_text, file_exists, read_bytes, read_source, with_extension

VARIABLE = "TLA_LIBRARY"
_ARCHIVES = (".jar", ".zip")
_places: ContextVar[tuple[str, ...] | None] = ContextVar("module path", default=None)


def module_path() -> tuple[str, ...]:
    """Whatever is cached about TLA+ depends on this, as well as on the files that were read."""
    places = _places.get()
    return tuple(_from_environment()) if places is None else places


@contextmanager
def using_module_path(places: Iterable[str]) -> Iterator[None]:
    token = _places.set(tuple(places))
    try:
        yield
    finally:
        _places.reset(token)


def with_library(library: Iterable[str | os.PathLike[str]]) -> list[str]:
    """The places that a user names, which must exist, and then those of the environment."""
    places = list(map(Path, library))
    for place in places:
        if not (os.path.isfile(place) if _is_archive(place) else os.path.isdir(place)):
            raise InputError(f"the library {place} is neither a folder nor a .jar file")
    return list(dict.fromkeys([*map(str, places), *_from_environment()]))


def find_module(name: str, places: Iterable[Path], at: Position) -> tuple[Path, str] | None:
    """The file of the first place that has the module, and its text."""
    for place in places:
        if not _is_archive(place):
            if file_exists(path := with_extension(place / name, ".tla")):
                return path, read_source(path, at)
        elif file_exists(place) and (found := _in_archive(place, f"{name}.tla", at)):
            return found
    return None


def _from_environment() -> list[str]:
    return [place for place in os.environ.get(VARIABLE, "").split(os.pathsep) if place]


def _is_archive(place: Path) -> bool:
    return place.suffix.lower() in _ARCHIVES and not os.path.isdir(place)


def _in_archive(archive: Path, file: str, at: Position) -> tuple[Path, str] | None:
    """The file of that name that is nearest to the top. Nothing is unpacked to the disk."""
    from zipfile import ZipFile

    packed = io.BytesIO(read_bytes(archive, at))
    try:
        with ZipFile(packed) as opened:
            members = [name for name in opened.namelist() if PurePosixPath(name).name == file]
            if not members:
                return None
            member = min(members, key=lambda name: name.count("/"))
            with opened.open(member) as stream:
                data = stream.read(MAX_FILE_BYTES + 1)
    except Exception as error:  # each method of compression has errors of its own
        raise InputError(f"cannot read {archive}: {str(error).lower()}", at) from None
    path = archive / member.lstrip("/")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB", at)
    return path, as_text(data, path, at)
