"""The repl as a process on a pseudo-terminal."""

import os
import signal
import sys

import pytest

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

_READY = "\x1b[?2004h"  # the prompt turns bracketed paste on
LOOP = "spec! LOOP\npr NAT\nop f : Nat -> Nat\neq f(N:Nat) = f(N + 1) .\n"


class Terminal:
    def __init__(self, folder, *files):
        home = {"HOME": str(folder), "XDG_STATE_HOME": str(folder / "state")}
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "hiddenprove", "repl", *map(str, files)],
            cwd=folder,
            env={**os.environ, **home, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"},
            encoding="utf-8",
            dimensions=(40, 200),
            timeout=60,
            # A test run in the background inherits an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
        self.wait()

    def wait(self):
        self.child.expect_exact(_READY)
        return self.child.before

    def enter(self, keys):
        self.child.send(f"{keys}\r")
        return self.wait()

    def complete(self, keys, rest):
        self.child.send(f"{keys}\t")
        self.child.expect_exact(rest)

    def leave(self):
        self.child.sendeof()
        self.child.expect(pexpect.EOF)
        self.child.close()
        return self.child.exitstatus


@pytest.fixture
def terminal(tmp_path):
    started = []
    yield lambda *files: started.append(Terminal(tmp_path, *files)) or started[-1]
    for each in started:
        each.child.close(force=True)


def test_completion_history_and_paste(terminal, project, tmp_path):
    (tmp_path / "queue lock.spec").write_bytes((project / "specs/qlock.spec").read_bytes())
    first = terminal()
    first.complete("loa", "d")
    first.complete(" que", "lock.spec")
    assert "QLOCK" in first.enter("")
    first.complete("module QUE", "UE")
    first.enter("")
    first.complete("red get(emp", "ty")
    assert "empty : Queue" in first.enter(")")
    assert "unknown command" in first.enter("nonsense")
    pasted = "lemma stays : top(Q, I) = top(Q) if top(Q) :: Pid\ninduction on Q"
    assert "proved" in first.enter(f"\x1b[200~{pasted}\x1b[201~")
    first.enter("red top(I, Q)")
    assert first.leave() == 0
    assert "not saved" in first.child.before

    second = terminal("queue lock.spec")
    second.child.expect_exact("QLOCK")
    second.child.send("\x1b[A")
    second.child.expect_exact("top(I")
    assert "I : Pid" in second.enter("")
    assert list(tmp_path.rglob("history"))


def test_ctrl_c_ends_a_command_or_a_line_and_not_the_session(terminal, tmp_path):
    (tmp_path / "loop.spec").write_text(LOOP)
    session = terminal("loop.spec")
    session.child.send("red f(0)\r")
    session.child.expect_exact("\x1b[?2004l")
    session.child.delaybeforesend = 0.3
    session.child.send("\x03")
    assert "interrupted" in session.wait()
    session.child.send("half a line\x03")
    session.wait()
    assert "3 : NzNat" in session.enter("red 1 + 2")
    assert session.leave() == 0
