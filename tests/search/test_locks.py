"""Locks whose lemmas need more than reachable states: linked queues, and numbers of one's own."""

from itertools import combinations

import pytest

import hiddenprove
from hiddenprove.search import strategy

NUMBERS = """
  [Count]
  op z : -> Count {constr}
  op s : Count -> Count {constr}
  op _<_ : Count Count -> Bool
  vars X Y : Count
  eq (z = s(X)) = false .
  eq (s(X) = s(Y)) = (X = Y) .
  eq X < z = false .
  eq z < s(X) = true .
  eq s(X) < s(Y) = X < Y .
"""
POINTERS = """
  [Nobody Pid < Pointer]
  op nobody : -> Nobody {constr}
  eq (A:Pid = nobody) = false .
"""
# The data; each observer with its owner, sort and first value; each action with labels and effects.
TICKET = (
    NUMBERS,
    {"mine": ("Q", "Count", "z"), "next": ("", "Count", "z"), "served": ("", "Count", "z")},
    {
        "draw": ("idle", "true", "waiting", {"mine": ("P", "next(S)"), "next": "s(next(S))"}),
        "enter": ("waiting", "mine(S, P) = served(S)", "inside", {}),
        "leave": ("inside", "true", "idle", {"served": "s(served(S))"}),
    },
)
LINKED = (
    POINTERS,
    {"ahead": ("Q", "Pointer", "nobody"), "last": ("", "Pointer", "nobody")},
    {
        "join": ("idle", "true", "waiting", {"ahead": ("P", "last(S)"), "last": "P"}),
        "enter": ("waiting", "ahead(S, P) = nobody", "inside", {}),
        "leave": (
            "inside",
            "true",
            "idle",
            {
                "ahead": ("(if ahead(S, Q) = P then Q else nobody fi)", "nobody"),
                "last": "if last(S) = P then nobody else last(S) fi",
            },
        ),
    },
)


def model(data, observers, actions, lemmas=()):
    labels = ("idle", "waiting", "inside")
    observers = {"pc": ("Q", "Label", "idle"), **observers}
    lines = [f"mod! LABEL {{ [Label]\n ops {' '.join(labels)} : -> Label {{constr}}"]
    lines += [f"eq ({one} = {other}) = false ." for one, other in combinations(labels, 2)]
    lines += ["}\nmod* PID { [Pid] }\nmod! DATA { pr(PID)", data, "}"]
    lines += ["mod* LOCK { pr(LABEL + DATA)\n[Sys]\nop init : -> Sys {constr}"]
    lines += ["var S : Sys\nvars P Q : Pid"]
    lines += [f"op {action} : Sys Pid -> Sys {{constr}}" for action in actions]
    lines += [f"op {o} : Sys {'Pid' * bool(q)} -> {sort}" for o, (q, sort, _) in observers.items()]
    for name, (owner, _, first) in observers.items():
        rest = owner and ", Q"
        lines.append(f"eq {name}(init{rest}) = {first} .")
        for action, (before, test, after, effects) in actions.items():
            old = f"{name}(S{rest})"
            new = {"pc": ("P", after), **effects}.get(name, old)
            if isinstance(new, tuple):
                new = f"if Q = {new[0]} then {new[1]} else {old} fi"
            guard = f"(pc(S, P) = {before}) and ({test})"
            lines.append(f"ceq {name}({action}(S, P){rest}) = ({new}) if {guard} .")
    for action, (before, test, _, _) in actions.items():
        lines.append(f"ceq {action}(S, P) = S if not ((pc(S, P) = {before}) and ({test})) .")
    mutex = "((pc(S, P) = inside) and (pc(S, Q) = inside)) implies (P = Q)"
    for name, body in {"mutex": mutex, **dict(lemmas)}.items():
        lines.append(f"op {name} : Sys Pid Pid -> Bool\neq {name}(S, P, Q) = ({body}) .")
    return "\n".join([*lines, "}"])


def verdict(folder, text, **options):
    (folder / "lock.cafe").write_text(text)
    report = hiddenprove.prove(folder / "lock.cafe", module="LOCK", invariants=["mutex"], **options)
    return report.results[0].verdict


@pytest.mark.parametrize("lock", [TICKET, LINKED], ids=["ticket", "linked"])
def test_mutual_exclusion_needs_no_lemma_named(tmp_path, lock):
    assert verdict(tmp_path, model(*lock)) == "proved"


def test_lemmas_that_suffice_are_not_sampled(tmp_path, monkeypatch):
    monkeypatch.setattr(strategy.Evidence, "samples", None)
    first = "(not (pc(S, {0}) = idle) and (ahead(S, {0}) = nobody))".format
    both = "not (pc(S, P) = idle) and not (pc(S, Q) = idle)"
    lemmas = {
        "free": "(pc(S, P) = inside) implies (ahead(S, P) = nobody)",
        "single": f"({both} and (ahead(S, P) = ahead(S, Q))) implies (P = Q)",
        "held": f"{first('P')} implies not (last(S) = nobody)",
        "end": "not (pc(S, P) = idle) implies not ((ahead(S, P) = Q) and (last(S) = Q))",
        "live": f"(not (pc(S, P) = idle) and (ahead(S, P) = Q)) implies ({both})",
        "tail": "(last(S) = P) implies not (pc(S, P) = idle)",
    }
    assert verdict(tmp_path, model(*LINKED, lemmas), using=list(lemmas)) == "proved"
