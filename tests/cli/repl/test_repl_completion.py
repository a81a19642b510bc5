import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

from hiddenprove.cli.repl.commands import execute
from hiddenprove.cli.repl.completion import Completions
from hiddenprove.cli.repl.shell import Shell


@pytest.fixture(scope="module")
def completions(project):
    shell = Shell()
    shell.load(project / "specs/qlock.spec")
    execute(shell, "lemma idle : @_S @_A pc = re")
    execute(shell, "induction on S")
    return Completions(shell)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ind", ["induction"]),
        ("all au", ["auto"]),
        ("module Q", ["QUEUE", "QLOCK"]),
        ("lemma x in W", ["WORLD"]),
        ("split top(@_S s", ["sq"]),
        ("split @_B", ["B"]),
        ("split J", []),
        ("reduce J", ["J"]),
        ("use id", ["idle"]),
        ("use non", ["nonempty"]),
        ("induction on S with i", ["idle"]),
        ("case w", ["want(S, B)"]),
    ],
)
def test_offers(completions, typed, offered):
    found = completions.get_completions(Document(typed), CompleteEvent())
    assert [completion.text for completion in found] == offered
