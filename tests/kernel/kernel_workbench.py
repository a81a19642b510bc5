"""Small theories in Python's expression syntax, so that kernel tests need no input language.

`a >> b` is implication, `a @ b` is behavioural equality, and `of(t, Sort)` is a sort test.
"""

import ast

from hiddenprove.kernel.certificate import Instance, Leaf
from hiddenprove.kernel.sequents import Sequent
from hiddenprove.logic.declarations import BOOL, OpDecl, Role, SortDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Claim, Sentence, Theory

ROLES = {
    ast.Add: Role.ADD, ast.Mult: Role.MULTIPLY, ast.Sub: Role.SUBTRACT, ast.Div: Role.DIVIDE,
    ast.FloorDiv: Role.QUOTIENT, ast.Mod: Role.REMAINDER, ast.Lt: Role.LESS, ast.LtE: Role.AT_MOST,
    ast.RShift: Role.IMPLIES, ast.BitXor: Role.XOR, ast.And: Role.AND, ast.Or: Role.OR,
}  # fmt: skip
NUMBER_ORDER = "Zero<Nat NzNat<Nat NzNat<NzInt NzInt<Int Nat<Int"
FRACTION_ORDER = "NzInt<NzRat NzRat<Rat Int<Rat"
NUMBER_OPERATORS = """
    add: Int Int -> Int ADD assoc comm; add: Nat Nat -> Nat ADD assoc comm;
    mul: Int Int -> Int MULTIPLY assoc comm; mul: Nat Nat -> Nat MULTIPLY assoc comm;
    sub: Int Int -> Int SUBTRACT; quo: Int NzInt -> Int QUOTIENT; rem: Int NzInt -> Int REMAINDER;
    succ: Nat -> NzNat SUCCESSOR; lt: Int Int -> Bool LESS; le: Int Int -> Bool AT_MOST;"""
FRACTION_OPERATORS = """
    add: Rat Rat -> Rat ADD assoc comm; mul: Rat Rat -> Rat MULTIPLY assoc comm;
    div: Rat NzRat -> Rat DIVIDE; lt: Rat Rat -> Bool LESS;"""


class Bench:
    """`sorts` is like "A B A<B *Hidden"; `operators` like "f g: A -> B ctor; ..."."""

    def __init__(self, sorts="", operators="", names="", axioms=(), numbers="", tight=True):
        order = {"": "", "Int": NUMBER_ORDER, "Rat": f"{NUMBER_ORDER} {FRACTION_ORDER}"}[numbers]
        builtin = {"": "", "Int": NUMBER_OPERATORS, "Rat": NUMBER_OPERATORS + FRACTION_OPERATORS}
        declared = {"Bool": BOOL}
        for name in order.replace("<", " ").split():
            declared[name] = SortDecl(name, "NUMBERS", tight=True, builtin=name)
        for word in sorts.replace("<", " ").split():
            name = word.lstrip("*")
            declared.setdefault(name, SortDecl(name, "M", word != name, tight))
        pairs = [word.split("<") for word in f"{order} {sorts}".split() if "<" in word]
        ranks = {}
        for line in filter(str.strip, (builtin[numbers] + operators).split(";")):
            heads, rank = line.split(":")
            arguments, (result, *flags) = (side.split() for side in rank.split("->"))
            identity = next((flag[3:] for flag in flags if flag.startswith("id=")), None)
            for head in heads.split():
                ranks[head, len(ranks)] = OpDecl(
                    head,
                    tuple(declared[name] for name in arguments),
                    declared[result],
                    next((Role[flag] for flag in flags if flag.isupper()), Role.FREE),
                    assoc="assoc" in flags,
                    comm="comm" in flags,
                    identity=next((d for d in ranks.values() if d.name == identity), None),
                    constructor="ctor" in flags,
                    behavioural="bop" in flags,
                )
        subsorts = [(declared[low], declared[high]) for low, high in pairs]
        self.signature = Signature(declared.values(), subsorts, ranks.values())
        self.sorts = {name: self.signature.sorts[d] for name, d in declared.items()}
        self.sorts["Depth"] = self.signature.depth
        self.names = {}
        for group in filter(str.strip, names.split(";")):
            heads, sort = group.split(":")
            self.names.update({n: variable(n, self.sorts[sort.strip()]) for n in heads.split()})
        sentences = tuple(Sentence(self(axiom), self.signature.true) for axiom in axioms)
        self.theory = Theory("M", self.signature, sentences)
        self.axioms = list(self.theory.axioms)

    def __call__(self, text):
        return self._term(ast.parse(text, mode="eval").body)

    def terms(self, names):
        return tuple(map(self, names.split()))

    def claim(self, text, bound=None):
        formula = self(text)
        return (
            Claim.closed(formula) if bound is None else Claim(frozenset(self.terms(bound)), formula)
        )

    def instance(self, claim, **values):
        claim = self.axioms[claim] if isinstance(claim, int) else claim
        return Instance(claim, tuple((self(name), self(text)) for name, text in values.items()))

    def by(self, claim, **values):
        return Leaf((self.instance(claim, **values),))

    def sequent(self, goal, *facts):
        sequent = Sequent(self.signature, self(goal))
        for fact in facts:
            sequent = sequent.assuming(self(fact))
        return sequent

    def _term(self, node):
        signature, term = self.signature, self._term
        match node:
            case ast.Constant(value):
                return signature.literal(value)
            case ast.UnaryOp(ast.USub(), ast.Constant(value)):
                return signature.literal(-value)
            case ast.UnaryOp(ast.Not(), operand):
                return signature.negation(term(operand))
            case ast.Name(name):
                return self.names.get(name) or signature.named[name][0]()
            case ast.Call(ast.Name("of"), [element, ast.Name(sort)]):
                return signature.member(term(element), self.sorts[sort])
            case ast.Call(ast.Name("agree"), arguments):
                return signature.agree(*map(term, arguments))
            case ast.Call(ast.Name(name), arguments):
                return signature.named[name][0](*map(term, arguments))
            case ast.IfExp(condition, first, second):
                choice = signature.generic(Role.IF, term(first).sort)
                return choice(term(condition), term(first), term(second))
            case ast.Compare(left, [ast.Eq()], [right]):
                return signature.equal(term(left), term(right))
            case ast.Compare(left, [ast.NotEq()], [right]):
                return signature.negation(signature.equal(term(left), term(right)))
            case ast.BinOp(left, ast.MatMult(), right):
                return signature.agree(term(left), term(right))
            case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]):
                return signature.roles[ROLES[type(op)]](term(left), term(right))
            case ast.BoolOp(op, operands):
                return signature.roles[ROLES[type(op)]](*map(term, operands))
        raise ValueError(ast.dump(node))
