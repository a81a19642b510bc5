"""The commands of the interactive prover. Each gets the rest of its line."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from hiddenprove.api.exploring import explore_files
from hiddenprove.batch.recorder import Recorder
from hiddenprove.engines.exploration import Limits
from hiddenprove.interactive.cases import Address
from hiddenprove.interactive.reducing import reduce
from hiddenprove.languages.lexer import strip_comments
from hiddenprove.languages.notation import Fragment
from hiddenprove.languages.proof import Command, parse_steps, syntax
from hiddenprove.languages.suggestions import unknown
from hiddenprove.logic.diagnostics import InputError, Position
from hiddenprove.logic.results import Verdict
from hiddenprove.report.progress import progress_line
from hiddenprove.scripts.statements import unknown_name
from hiddenprove.scripts.workspace import Workspace

from . import display
from .shell import Shell

STEPS = tuple(step for step in syntax.STEPS if step != "case")
_REWRITES_SHOWN = 1000
_STATEMENT = re.compile(r"([^\s,:]+)(?:\s+in\s+([^\s,:]+))?\s*:\s*(.+)")
_STEP_HELP = """\
Proof steps apply to the current case; `all STEP` applies one to every open case.
  induction on X [with THEOREM, ...]    split CONDITION    cases TERM
  coinduction [up to OPERATOR, ...]     use LEMMA [with X := TERM, ...]
  have NAME : SENTENCE                  obtain VARIABLE . CONDITION
  rank TERM by ACTION(TERM), ...        chain LEMMA, ...
  witness TERM                          auto    close    admit"""


@dataclass(frozen=True)
class ReplCommand:
    arguments: str
    summary: str
    action: Callable[[Shell, Fragment], None]


COMMANDS: dict[str, ReplCommand] = {}
_Action = Callable[[Shell, Fragment], None]


def execute(shell: Shell, line: str) -> None:
    whole = Fragment(line, Position(display.TYPED, 1, 1))
    keyword, rest = _first_word(whole)
    if keyword not in ("save", "explore", "load", "resume"):  # `--` is no comment in their words
        keyword, rest = _first_word(_bare(whole))
    keyword = "reduce" if keyword == "red" else keyword
    if keyword in STEPS:
        current = shell.attempt().current or ()
        shell.step({current: _parsed(whole)})
    elif entry := COMMANDS.get(keyword):
        needed = entry.arguments and not entry.arguments.startswith("[")
        if (needed and not rest.text) or (rest.text and not entry.arguments):
            raise InputError(f"expected `{f'{keyword} {entry.arguments}'.strip()}`")
        entry.action(shell, rest)
    elif keyword:
        message = unknown("command", keyword, [*COMMANDS, *STEPS])
        raise InputError(message if message.endswith("?") else f"{message}; `help` lists them")


def _command(usage: str, summary: str) -> Callable[[_Action], _Action]:
    def register(action: _Action) -> _Action:
        name, _, arguments = usage.partition(" ")
        COMMANDS[name] = ReplCommand(arguments, summary, action)
        return action

    return register


def _slice(whole: Fragment, start: int, end: int | None = None) -> Fragment:
    column = whole.position.column + start
    return Fragment(whole.text[start:end], replace(whole.position, column=column))


def _first_word(line: Fragment) -> tuple[str, Fragment]:
    word = next(iter(line.text.split()), "")
    rest = line.text.lstrip()[len(word) :].lstrip()
    return word, _slice(line, len(line.text) - len(rest), len(line.text.rstrip()))


def _bare(line: Fragment) -> Fragment:
    """Without a comment or a closing period."""
    return replace(line, text=strip_comments(line.text).rstrip().removesuffix(".").rstrip())


def _parsed(step: Fragment) -> Command:
    return parse_steps(" " * (step.position.column - 1) + step.text, display.TYPED)[0]


def _path(text: str) -> Path:
    if "\0" in text:
        raise InputError("a file name cannot hold a zero byte")
    quoted = len(text) > 2 and text[0] == text[-1] == '"'
    return Path(os.path.expanduser(text[1:-1] if quoted else text))


@_command("load FILE", "Read a specification or a .proof file.")
def _load(shell: Shell, rest: Fragment) -> None:
    shell.load(_path(rest.text.removesuffix(" .")))


@_command("module [NAME]", "Choose the module to work in, or list the modules.")
def _module(shell: Shell, rest: Fragment) -> None:
    if not rest.text:
        display.say(", ".join(shell.work.modules) or "no module is loaded")
    else:
        shell.work.library.module(rest.text, rest.position)
        shell.change(replace(shell.state, module=rest.text, attempt=None))


def _chosen_module(shell: Shell) -> str:
    if not shell.state.module:
        raise InputError("no module is chosen; use `load FILE` or `module NAME`")
    return shell.state.module


@_command("reduce TERM", "Print the normal form, in the current case if any.")
def _reduce(shell: Shell, rest: Fragment) -> None:
    _print_normal_form(shell, rest, None)


def _print_normal_form(shell: Shell, rest: Fragment, say: Callable[[str], None] | None) -> None:
    work, attempt = shell.work, shell.state.attempt
    if attempt:
        notation = work.statements[attempt.name].notation
    else:
        notation = work.library.module(_chosen_module(shell))
    space = work.spaces.get(notation.theory) or Workspace(notation)
    display.say(reduce(space, rest, shell.goal, say))


@_command("trace TERM", "Reduce, and print each rewrite.")
def _trace(shell: Shell, rest: Fragment) -> None:
    rewrites = count(1)

    def say(line: str) -> None:
        if next(rewrites) > _REWRITES_SHOWN:
            raise InputError(f"the trace is cut off after {_REWRITES_SHOWN:,} rewrites")
        display.say(line)

    _print_normal_form(shell, rest, say)


@_command("theorem NAME [in MODULE] : SENTENCE", "State a theorem, and make it the goal.")
def _theorem(shell: Shell, rest: Fragment) -> None:
    _state(shell, rest, "theorem")


def _state(shell: Shell, rest: Fragment, keyword: str) -> None:
    found = _STATEMENT.fullmatch(rest.text)
    if found is None:
        raise InputError(f"expected `{keyword} NAME [in MODULE] : SENTENCE`")
    module = replace(_slice(rest, max(found.start(2), 0)), text=found[2] or _chosen_module(shell))
    work = shell.work.stating(keyword, found[1], module, _slice(rest, found.start(3)))
    shell.take_up(work, found[1])


@_command("lemma NAME [in MODULE] : SENTENCE", "The same.")
def _lemma(shell: Shell, rest: Fragment) -> None:
    _state(shell, rest, "lemma")


@_command("goal [NAME]", "Go back to a theorem, or show the current case.")
def _goal(shell: Shell, rest: Fragment) -> None:
    if not rest.text:
        display.current_case(shell.attempt())
    elif ":" in rest.text:
        _theorem(shell, rest)
    else:
        shell.take_up(shell.work, _named(shell, rest))


def _named(shell: Shell, rest: Fragment) -> str:
    if rest.text and rest.text not in shell.work.statements:
        raise unknown_name("theorem", rest.text, shell.work.statements, rest.position)
    return rest.text or shell.attempt().name


@_command("open", "List the open cases, with the suggested steps.")
def _open(shell: Shell, rest: Fragment) -> None:
    display.case_list(shell.attempt())


@_command("case NUMBER or LABEL", "Make that case the current one.")
def _case(shell: Shell, rest: Fragment) -> None:
    attempt = shell.attempt()
    numbered = {str(number): address for number, address in enumerate(attempt.cases.open, 1)}
    chosen = numbered.get(rest.text)
    if chosen is None:
        command = parse_steps(f"case {rest.text}", display.TYPED)[0]
        chosen = attempt.cases.select(command, attempt.current or ())
    if chosen is None:
        raise InputError(f"no open case is `{rest.text}`; `open` lists them", rest.position)
    shell.state = replace(shell.state, attempt=replace(attempt, current=chosen))
    display.current_case(shell.attempt())


@_command("try", "Take the suggested step.")
def _try(shell: Shell, rest: Fragment) -> None:
    _take_suggestions(shell, [shell.attempt().current or ()])


def _take_suggestions(shell: Shell, addresses: list[Address]) -> None:
    cases = shell.attempt().cases
    advice = {a: stuck.suggestion for a in addresses if (stuck := cases[a].stuck)}
    steps = {a: parse_steps(text, "<suggestion>")[0] for a, text in advice.items() if text}
    if not steps:
        raise InputError("no step is suggested; this needs an induction or a lemma, or is false")
    shell.step(steps)


@_command("all STEP", "Take a step, or `try`, in every open case.")
def _all(shell: Shell, rest: Fragment) -> None:
    addresses, keyword = shell.attempt().cases.open, _first_word(rest)[0]
    if rest.text == "try":
        _take_suggestions(shell, addresses)
    elif keyword in STEPS:
        shell.step(dict.fromkeys(addresses, _parsed(rest)))
    else:
        raise unknown_name("proof step", keyword, STEPS, rest.position)


@_command("undo", "Take back the last command that changed something.")
def _undo(shell: Shell, rest: Fragment) -> None:
    shell.undo()


@_command("restart", "Drop all steps of the goal's proof.")
def _restart(shell: Shell, rest: Fragment) -> None:
    name = shell.attempt().name
    shell.take_up(shell.work.with_proof(name, ""), name)


@_command("refute [NAME]", "Look for a counterexample to the theorem.")
def _refute(shell: Shell, rest: Fragment) -> None:
    name = _named(shell, rest)
    work = shell.work.refuting(name)
    if name in work.refuted:
        shell.state = replace(shell.state, work=work)
        display.results([work.refuted[name]])
    else:
        display.say("no counterexample was found in small instances, which proves nothing")


@_command("prove [NAME]", "Search for its whole proof, with lemmas.")
def _prove(shell: Shell, rest: Fragment) -> None:
    name, before = _named(shell, rest), shell.work
    before.require_own(name)
    with progress_line(name) as progress:
        work, result = before.proving(name, progress)
    if result.verdict is not Verdict.PROVED:
        shell.state = replace(shell.state, work=work)
        display.results([result])
        return
    found = before.changes_in(work.document)
    results = shell.results(work, list(dict.fromkeys([*(passage.name for passage in found), name])))
    shell.change(replace(shell.state, work=work, attempt=None))
    for passage in found:
        display.say(*f"{passage.statement}\n{passage.proof}".strip().split("\n"))
    display.results(results)


@_command("explore FILE...", "Search a finite TLA+ or SMV model.")
def _explore(shell: Shell, rest: Fragment) -> None:
    paths = [_path(word) for word in re.findall(r'"[^"]+"|\S+', rest.text)]
    config = next((path for path in paths if path.suffix.lower() == ".cfg"), None)
    recorder = Recorder()
    with progress_line(paths[0].name) as progress:
        explore_files(recorder, [p for p in paths if p != config], config, Limits(), progress)
    shell.explored += recorder.report.results
    display.results(recorder.report.results)
    for found in recorder.report.diagnostics:
        if found.severity == "error":
            raise InputError(found.message, found.position)
        display.diagnostic(found)


@_command("list", "Give the verdict of every theorem, stated or loaded.")
def _list(shell: Shell, rest: Fragment) -> None:
    if not shell.work.statements:
        display.say("no theorem is stated")
    display.results(shell.results(shell.work, list(shell.work.statements)), brief=True)


@_command("show", "Print the work as `save` would write it.")
def _show(shell: Shell, rest: Fragment) -> None:
    display.say(*shell.work.document.text(Path()).strip("\n").split("\n"))


@_command("save [--force] [FILE]", "Write a .proof file, with `admit` in each open case.")
def _save(shell: Shell, rest: Fragment) -> None:
    name, forced = re.subn(r"^--force(\s+|$)|\s+--force$", "", rest.text)
    path = _path(name) if name else shell.saved_as
    if path is None:
        raise InputError("expected `save FILE`")
    shell.save(path, bool(forced))


@_command("resume FILE", "Go on with the work in a .proof file.")
def _resume(shell: Shell, rest: Fragment) -> None:
    shell.resume(_path(rest.text))


@_command("help", "Print this list.")
def _help(shell: Shell, rest: Fragment) -> None:
    for name, entry in COMMANDS.items():
        usage = f"{name} {entry.arguments}".replace(" [in MODULE]", "")
        display.say(f"{usage:<24} {entry.summary}")
    display.say("", *_STEP_HELP.split("\n"))


@_command("quit", "Leave, as Ctrl-D does.")
def _quit(shell: Shell, rest: Fragment) -> None:
    shell.leaving = True
