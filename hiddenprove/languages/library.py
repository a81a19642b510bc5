"""The files that a job has loaded, and the modules that they define."""

from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path

from hiddenprove.logic.diagnostics import Diagnostic, InputError, Position

from .modules.catalogue import Catalogue
from .modules.partiality import theory_of
from .notation import Notation
from .source import plain_text, read_source, require_load_depth
from .suggestions import unknown

# By extension: a reader takes a file's text and name, and defines what it finds.
# Each is imported on first use, since some rest on heavy libraries.
_READERS = {
    ".spec": ("spec.reader", "read_spec"),
    ".cafe": ("cafeobj.reader", "read_cafeobj"),
    ".mod": ("cafeobj.reader", "read_cafeobj"),
    ".tla": ("tla.reader", "read_tla"),
    ".cfg": ("tla.reader", "read_cfg"),
}


class Library:
    def __init__(self) -> None:
        self._catalogue = Catalogue(self.load)
        self._loading: dict[Path, Path] = {}
        self._loaded: set[Path] = set()
        self._builtin: dict[str, Notation] = {}
        self.files: list[Path] = []
        self.warnings: list[Diagnostic] = self._catalogue.warnings

    @property
    def module_names(self) -> list[str]:
        """Those that the files define, without the built-in ones."""
        return list(self._catalogue.notations)

    @property
    def notations(self) -> Mapping[str, Notation]:
        return self._catalogue.notations

    def load(self, path: Path, at: Position | None = None) -> None:
        """Read a file unless it has been read. `at` is the place that asks for it."""
        reader = _reader(str(path), at)
        text = read_source(path, at)
        identity = path.resolve()
        if identity in self._loading:
            chain = list(self._loading.values())[list(self._loading).index(identity) :]
            names = " -> ".join(file.name for file in (*chain, path))
            raise InputError(f"files load each other in a cycle: {names}", at)
        if identity in self._loaded:
            return
        require_load_depth(len(self._loading), at)
        self._loading[identity] = path
        self.files.append(path)
        try:
            reader(text, str(path), self._catalogue)
        finally:
            del self._loading[identity]
        self._loaded.add(identity)

    def load_text(self, text: str, file: str = "<text>.spec") -> None:
        _reader(file, None)(plain_text(text), file, self._catalogue)

    def module(self, name: str, at: Position | None = None) -> Notation:
        catalogue = self._catalogue
        if name in catalogue.notations:
            return catalogue.notations[name]
        if name not in catalogue.modules:
            raise InputError(unknown("module", name, catalogue.modules), at)
        if name not in self._builtin:
            from .spec.notation import SpecNotation

            module = catalogue.modules[name]
            self._builtin[name] = SpecNotation(module, theory_of(module, self.warnings))
        return self._builtin[name]


def _reader(file: str, at: Position | None) -> Callable[[str, str, Catalogue], None]:
    home = _READERS.get(Path(file).suffix.lower())
    if home is None:
        known = ", ".join(_READERS)
        raise InputError(f"cannot load {file}: its extension is not {known}", at or Position(file))
    module, name = home
    found = import_module(f"{__package__}.{module}")
    reader: Callable[[str, str, Catalogue], None] = getattr(found, name)
    return reader
