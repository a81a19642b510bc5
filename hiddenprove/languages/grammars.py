"""Loads the lark grammars. Their tables are kept between runs, as building one takes a while."""

from __future__ import annotations

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lark import Lark


@cache
def load_grammar(path: Path, **options: Any) -> Lark:
    """The LALR parser for a `.lark` file. `options` are lark's, and must be hashable."""
    import lark

    if isinstance(options.get("start"), tuple):
        options["start"] = list(options["start"])
    text = path.read_text(encoding="utf-8")
    folder = _private_folder()
    if folder is None:
        return lark.Lark(text, parser="lalr", **options)
    key = repr((text, options, lark.__version__, sys.version_info[:2]))
    kept = folder / f"{path.stem}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
    # lark rebuilds a damaged file. A new one is renamed into place, since workers start together.
    used = kept if os.path.isfile(kept) else kept.with_suffix(f".{os.getpid()}")
    parser = lark.Lark(text, parser="lalr", cache=str(used), **options)
    with suppress(OSError):
        used.replace(kept)
    return parser


def _private_folder() -> Path | None:
    """The tables are pickles, so they are read only from where nobody else can write."""
    from platformdirs import user_cache_path

    try:
        folder = user_cache_path("hiddenprove", appauthor=False) / "grammars"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    shared = sys.platform != "win32" and (status.st_uid != os.getuid() or status.st_mode & 0o022)
    return None if shared else folder
