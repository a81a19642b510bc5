"""Loading a CafeOBJ file for its definitions alone."""

from hiddenprove.languages.modules.catalogue import Catalogue
from hiddenprove.logic.diagnostics import Position

from . import keywords
from .session import DEFINITIONS, Session
from .statements import statements


def read_cafeobj(text: str, file: str, catalogue: Catalogue) -> None:
    """Define the modules and views. Passages and commands are passed over unread."""
    session = Session(catalogue)
    current = None
    for statement in statements(text, Position(file), catalogue.symbols):
        word = statement.keyword.text
        if word in DEFINITIONS or word == "provide":
            session.define(statement)
        elif word in ("open", "select"):
            current = statement
        elif word == ":embed" and current:
            session.embed(statement, session.named_module(current))
        elif word in keywords.INPUTS and (path := session.input_file(statement)):
            catalogue.load(path, statement.position)
