"""A small project in every language, the commands that read it, and seeded damage to it."""

import random
import re
import shutil
from pathlib import Path

import hiddenprove

SAMPLES = Path(__file__).parent / "samples"
# A command, and the files that it reads: first those that it is given.
JOBS = {
    "check spec": ("check", ["queue.proof"], ["queue.spec", "lists.spec"]),
    "check system": ("check", ["desk.proof"], ["desk.spec"]),
    "translate system": ("translate", ["desk.spec"], []),
    "check cafe": ("check", ["pairs.proof"], ["pairs.cafe", "peano.mod"]),
    "run": ("run", ["pairs.cafe"], ["peano.mod"]),
    "explore tla": ("explore", ["Clock.tla"], ["Clock.cfg", "Base.tla"]),
    "translate": ("translate", ["Clock.tla"], ["Base.tla"]),
    "explore smv": ("explore", ["pulse.smv"], ["cell.smv"]),
    "explore hq": ("explore", ["same.hq", "pulse.smv", "pulse.smv"], ["cell.smv"]),
}
_WORD = re.compile(r"\w+|\s+|[-<>=|/\\:.]+|.")
_STRANGERS = [
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    '"',
    "_",
    ".",
    ",",
    "\n",
    "\t",
    "0",
    "-1",
    "9" * 30,
    "é",
]


def copy_samples(folder):
    return Path(shutil.copytree(SAMPLES, folder / "my samples"))


def perform(command, paths):
    limits = {"max_states": 2_000, "timeout": 5} if command == "explore" else {}
    return getattr(hiddenprove, command)(*paths, **limits)


def mutated(text, chance: random.Random):
    """A few words are dropped, repeated, swapped or replaced by others from the same text."""
    words = _WORD.findall(text)
    for _ in range(chance.choice([1, 1, 2, 3])):
        here, there = chance.randrange(len(words)), chance.randrange(len(words))
        alike = [word for word in words if word[:1].isalnum() == words[here][:1].isalnum()]
        match chance.randrange(8):
            case 0:
                words[here] = ""
            case 1:
                words[here : here + chance.randrange(2)] = [chance.choice(_STRANGERS)]
            case 2:
                words[here:here] = words[there : there + chance.randint(1, 12)]
            case 3:
                words[here : here + chance.randint(1, 12)] = [" "]
            case 4:
                words[here], words[there] = words[there], words[here]
            case _:
                words[here] = chance.choice(alike)
    return "".join(words)


def crashes(report):
    return [str(d) for d in report.diagnostics if "internal error" in d.message]
