"""Checks small proofs given as text."""

from textwrap import dedent

from hiddenprove.scripts.replay import Replay
from hiddenprove.scripts.statements import Development


def results(folder, proof, spec=None):
    """Each theorem's result, by name. `spec` is loaded first."""
    load = ""
    if spec is not None:
        (folder / "model.spec").write_text(dedent(spec), encoding="utf-8")
        load = "load model.spec"
    path = folder / "model.proof"
    path.write_text(f"{load}\n{dedent(proof)}", encoding="utf-8")
    development = Development(path)
    replay = Replay(development)
    found = {statement.name: replay.check(statement.name) for statement in development.own}
    assert not [result.message for result in found.values() if "kernel" in result.message]
    return found


def theorem(module, sentence, steps, name="goal"):
    """`steps` are separated by semicolons; blanks after one indent the next step."""
    body = "".join(f" {step}\n" for step in f" {steps}".split(";"))
    return f"theorem {name} in {module} : {sentence} .\nproof\n{body}qed\n"
