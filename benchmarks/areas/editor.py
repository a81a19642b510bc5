"""The language server, from its start to the verdict after the last of some edits.

Run as a module, this is the client.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from benchmarks.measure import PROJECT, Command, Figure

EDITS = 10
PROOF, SPEC = PROJECT / "proofs/qlock.proof", PROJECT / "specs/qlock.spec"


def figures(scratch: Path) -> Iterator[Figure]:
    for edited, what in (
        ("", "no edit"),
        ("proof", "edits of the proof"),
        ("spec", "edits of the model"),
    ):
        command = Command("hiddenprove", (sys.executable, "-m", __name__, edited))
        yield Figure(f"`lsp` on QLOCK: start, and {f'{EDITS} ' * bool(edited)}{what}", command)


def _send(pipe: IO[bytes], method: str, params: object, **number: int) -> None:
    body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **number}).encode()
    pipe.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
    pipe.flush()


def _receive(pipe: IO[bytes]) -> Any:
    length = int(pipe.readline().partition(b":")[2])
    while pipe.readline().strip():
        pass
    return json.loads(pipe.read(length))


def _type(edited: str, requests: IO[bytes], answers: IO[bytes]) -> None:
    """Each edit changes the meaning, so that all is checked again."""
    _send(requests, "initialize", {"capabilities": {}}, id=1)
    _receive(answers)
    for file in (SPEC, PROOF):
        document = {"uri": file.as_uri(), "languageId": "", "version": 0}
        text = {"text": file.read_text("utf-8")}
        _send(requests, "textDocument/didOpen", {"textDocument": document | text})
    for number in range(1 + EDITS * bool(edited)):
        changes = {PROOF: PROOF.read_text("utf-8").replace("mutex", f"mutex{number}")}
        if edited == "spec" and number:
            changes[SPEC] = f"{SPEC.read_text('utf-8')}  op spare{number} : -> Label [rigid] .\n"
        for file, new in changes.items():
            version = {"uri": file.as_uri(), "version": number + 1}
            change = {"textDocument": version, "contentChanges": [{"text": new}]}
            _send(requests, "textDocument/didChange", change)
        while f"proved: mutex{number}" not in json.dumps(_receive(answers)):
            pass


if __name__ == "__main__":
    words = [sys.executable, "-m", "hiddenprove", "lsp"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        if server.stdin and server.stdout:
            _type(sys.argv[1], server.stdin, server.stdout)
