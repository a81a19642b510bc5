"""Calls and returns in a trace, read off the names that a formula observes.

Two conventions are known. `P.call` holds the operation that process `P` is in, or `none`, and
`P.result` what it returned. Or a Boolean `P.opSTART` is true while `P` is in the operation `op`.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

_IDLE = "none"
_MARKER = re.compile(r"(?P<process>.+)\.(?:call|(?P<operation>\w+)START)")


@dataclass(frozen=True)
class Event:
    instant: int
    process: str
    text: str


def history(states: Sequence[Mapping[str, str]]) -> list[Event]:
    """Empty if the names follow neither convention."""
    events = []
    before: dict[str, str] = {}
    for instant, values in enumerate(states):
        now = _operations(values)
        for process in sorted({*before, *now}):
            if before.get(process) == now.get(process):
                continue
            if process in before:
                result = values.get(f"{process}.result", f"from {before[process]}")
                events.append(Event(instant, process, f"returns {result}"))
            if process in now:
                events.append(Event(instant, process, f"calls {now[process]}"))
        before = now
    return events


def history_lines(events: Sequence[Event]) -> list[str]:
    """A table with a column for each process, and a row for each event."""
    processes = sorted({event.process for event in events})
    width = max(len(text) for event in events for text in (event.process, event.text)) + 2
    header = "state  " + "".join(process.ljust(width) for process in processes)
    rows = [f"{e.instant:>5}  {' ' * width * processes.index(e.process)}{e.text}" for e in events]
    return [header.rstrip(), *rows]


def _operations(values: Mapping[str, str]) -> dict[str, str]:
    operations = {}
    for name, value in values.items():
        found = _MARKER.fullmatch(name)
        if found and (value == "TRUE" if found["operation"] else value != _IDLE):
            operations[found["process"]] = found["operation"] or value
    return operations
