"""A conflict comes with the edit that removes it, and one run reports every conflict."""

import pytest

import hiddenprove

SHORT_CUT = """
  [Card < Hand]
  op _,_ : Hand Hand -> Hand {assoc constr}
  op within : Hand Hand -> Bool
  vars C D : Card
  vars H K : Hand
  eq within((C , H), D) = false .
  eq within((C , H), K) = within(C, K) and within(H, K) .
  eq within(C, D) = (C = D) .
  eq within(C, (D , K)) = (C = D) or within(C, K) .
"""
REMOVAL = """
  [Tag < Tags]
  op no : -> Tags {constr}
  op __ : Tags Tags -> Tags {constr assoc comm idem id: no}
  op marks : Tag Tags -> Bool
  op less : Tag Tags -> Tags
  vars T U : Tag
  var G : Tags
  eq marks(T, no) = false .
  eq marks(T, U G) = (T = U) or marks(T, G) .
  eq less(T, no) = no .
  eq less(T, U G) = if T = U then G else U less(T, G) fi .
"""
LOOKUP = """
  [Name] [Entry < Book]
  op entry : Name Bool -> Entry {constr}
  op blank : -> Book {constr}
  op _&_ : Book Book -> Book {constr assoc comm id: blank}
  op find : Name Book -> Bool
  vars N O : Name
  var B : Book
  var V : Bool
  eq find(N, blank) = false .
  eq find(N, entry(O, V) & B) = if N = O then V else find(N, B) fi .
"""
EFFECT = """
  [Door]
  op shut : -> Door {constr}
  op push : Door -> Door {constr}
  ops unlocked ajar : Door -> Bool
  var S : Door
  eq unlocked(shut) = false .
  eq ajar(shut) = false .
  eq unlocked(push(S)) = unlocked(S) .
  eq ajar(push(S)) = true .
  ceq push(S) = S if not unlocked(S) .
"""
UNION = """
  [Coin < Purse]
  ops dime cent : -> Coin {constr}
  op bare : -> Purse {constr}
  op _+_ : Purse Purse -> Purse {assoc comm id: bare}
  op holds : Coin Purse -> Bool
  vars X Y : Coin
  var P : Purse
  eq (dime = cent) = false .
  eq holds(X, bare) = false .
  eq holds(X, Y) = (X = Y) .
  eq holds(X, Y + P) = (X = Y) or holds(X, P) .
"""
EQUALITY = """
  [Id] [Note]
  op note : Id Bool -> Note {constr}
  op urgent : Note -> Bool
  vars I J : Id
  vars F E : Bool
  eq urgent(note(I, F)) = F .
  eq (note(I, F) = note(J, E)) = (I = J) .
"""


def warnings_about(folder, body):
    (folder / "m.cafe").write_text(f"mod! M {{{body}}}\n", "utf-8")
    (folder / "m.proof").write_text("load m.cafe\ntheorem t in M : true .\n", "utf-8")
    report = hiddenprove.check(folder / "m.proof")
    assert report.results[0].verdict in ("inconsistent", "open")
    return [each.message for each in report.diagnostics]


@pytest.mark.parametrize(
    ("body", "edit"),
    [
        (SHORT_CUT, "m.cafe:7"),
        (REMOVAL, "then less(T, G) else"),
        (LOOKUP, "take `comm` from `_&_`"),
        (EFFECT, "if unlocked(S)"),
        (UNION, "mark `_+_` with `constr`"),
        (EQUALITY, "compare every argument"),
    ],
    ids=["short cut", "removal", "lookup", "effect", "union", "equality"],
)
def test_each_idiom_gets_its_edit(tmp_path, body, edit):
    repairs = [text.partition("this conflict: ")[2] for text in warnings_about(tmp_path, body)]
    assert any(edit in repair for repair in repairs)


def test_independent_conflicts_come_in_one_run(tmp_path):
    found = warnings_about(tmp_path, REMOVAL + EFFECT + LOOKUP)
    assert sum("a further conflict" in text for text in found) >= 1
    assert sum("Repair" in text for text in found) == 3


def test_no_edit_is_suggested_that_leaves_the_conflict(tmp_path):
    body = REMOVAL + "  eq less(T, T) = T .\n"
    assert not any("go on in the rest" in text for text in warnings_about(tmp_path, body))
