from dataclasses import replace
from fractions import Fraction

from hiddenprove.logic.declarations import OpDecl, Role, SortDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.sorts import join
from hiddenprove.logic.terms import substitute, variable, variables

ITEM, GAP, ROW, OTHER = (SortDecl(name, "M") for name in ("Item", "Gap", "Row", "Other"))
NIL, A, B = OpDecl("nil", (), ROW), OpDecl("a", (), ITEM), OpDecl("b", (), ITEM)
UNION = OpDecl("_|_", (ROW, ROW), ROW, assoc=True, comm=True, identity=NIL)


def signature(*operators):
    return Signature([ITEM, GAP, ROW, OTHER], [(ITEM, ROW), (GAP, ROW)], [NIL, A, B, *operators])


def test_sort_order_and_kinds():
    rows = signature()
    item, gap, row, other = map(rows.sort, (ITEM, GAP, ROW, OTHER))
    assert item <= row <= row.kind and not row <= item
    assert join(item, gap) is row
    assert item.kind is gap.kind is not other.kind
    assert rows.sort(SortDecl("?Item", "M")) is rows.sort(row.kind.declaration) is row.kind


def test_terms_are_canonical_modulo_attributes():
    rows = signature(UNION)
    union, nil, a, b = (rows.ops[op] for op in (UNION, NIL, A, B))
    assert union(union(a(), b()), a()) is union(a(), union(nil(), union(a(), b())))
    rest = variable("R", rows.sort(ROW))
    assert variables(union(a(), rest)) == (rest,)
    assert substitute(union(a(), rest), {rest: nil()}) is a()


def test_overloads_give_the_least_sort_or_the_kind():
    wide, narrow = OpDecl("f", (ROW,), ROW), OpDecl("f", (ITEM,), GAP)
    partial = OpDecl("g", (ITEM,), ITEM)
    rows = signature(wide, narrow, partial)
    f, g, a, nil = (rows.ops[op] for op in (wide, partial, A, NIL))
    assert f is rows.ops[narrow]
    assert [term.sort.name for term in (f(a()), f(nil()), g(nil()))] == ["Gap", "Row", "?Row"]


def test_a_narrower_rank_inherits_laws_but_a_wider_one_does_not():
    narrow = OpDecl("_|_", (ITEM, ITEM), ROW)
    assert signature(UNION, narrow).ops[narrow].comm
    wide = OpDecl("_|_", (ROW, ROW), ROW)
    assert not signature(replace(narrow, comm=True), wide).ops[wide].comm


def test_namesakes_of_different_modules_stay_apart_and_have_an_order():
    twin = replace(A, module="N")
    rows = signature(UNION, twin)
    union, first, second = rows.ops[UNION], rows.ops[A](), rows.ops[twin]()
    assert first is not second
    assert union(first, second) is union(second, first)


def test_extension_shares_terms_unless_an_operator_gains_a_rank():
    rows = signature()
    fresh = OpDecl("c", (), ITEM)
    assert rows.extended([fresh]).ops[A]() is rows.ops[A]()
    assert fresh not in rows.ops
    assert rows.extended([OpDecl("a", (), GAP)]) is None


def test_literals_of_any_size():
    numbers = Signature([SortDecl("NzNat", "NAT", builtin="NzNat")])
    assert numbers.literal(Fraction(4, 2)) is numbers.literal(2)
    huge = numbers.literal(10**5000).op
    assert (huge.role, huge.name) == (Role.LITERAL, "1" + "0" * 5000)
