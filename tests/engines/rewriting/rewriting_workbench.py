"""One small signature, and a notation for it that CafeOBJ reads and prints too.

Operators are prefix, or infix inside parentheses. Capitals are variables.
"""

import re
from fractions import Fraction

from hiddenprove.engines.rewriting import Rewriter
from hiddenprove.logic.declarations import BOOL, OpDecl, Role, SortDecl
from hiddenprove.logic.signature import Signature
from hiddenprove.logic.terms import variable
from hiddenprove.logic.theory import Sentence

ELT, S, H = SortDecl("Elt", "M"), SortDecl("S", "M"), SortDecl("H", "M", hidden=True)
NUMBERS = {n: SortDecl(n, "M", builtin=n) for n in ("Zero", "NzNat", "NzInt", "NzRat", "Rat")}
RAT = NUMBERS["Rat"]
NIL = OpDecl("nil", (), S)
FREE = [
    NIL,
    *[OpDecl(name, (), ELT) for name in "abcd"],
    *[OpDecl(name, (S,), S) for name in "fgh"],
    *[OpDecl(name, (S, S), S) for name in ("pair", "k")],
    *[OpDecl(name, (), BOOL) for name in "pqr"],
    OpDecl("good", (S,), BOOL),
]
OPERATORS = [
    *FREE,
    OpDecl("bag", (S, S), S, assoc=True, comm=True, identity=NIL),
    OpDecl("set", (S, S), S, assoc=True, comm=True, idem=True, identity=NIL),
    OpDecl("heap", (S, S), S, assoc=True, comm=True),
    OpDecl("seq", (S, S), S, assoc=True, identity=NIL),
    OpDecl("word", (S, S), S, assoc=True),
    OpDecl("band", (S, S), S, assoc=True, idem=True),
    OpDecl("swap", (S, S), S, comm=True),
    OpDecl("unit", (S, S), S, identity=NIL),
    OpDecl("lazy", (S, S), S, strategy=(1, 0)),
    OpDecl("stream", (S, S), S, assoc=True, identity=NIL, strategy=(0,)),
    OpDecl("force", (S, S), S, strategy=(1, 2, 0)),
    OpDecl("from", (RAT,), S),
    *[OpDecl(name, (S, RAT), S) for name in ("take", "drop")],
    OpDecl("wrap", (S,), S, constructor=True),
    OpDecl("box", (ELT,), ELT),
    OpDecl("fine", (ELT,), BOOL),
    OpDecl("item", (RAT,), ELT),
    OpDecl("n", (RAT,), RAT),
    OpDecl("size", (S,), RAT),
    OpDecl("native", (S,), S, Role.NATIVE),
    *[OpDecl(name, (), H) for name in ("s1", "s2")],
    OpDecl("see", (H,), S, behavioural=True),
    OpDecl("act", (H,), H, behavioural=True),
    OpDecl("peek", (H,), S),
    OpDecl("add", (RAT, RAT), RAT, Role.ADD, assoc=True, comm=True),
    OpDecl("mul", (RAT, RAT), RAT, Role.MULTIPLY, assoc=True, comm=True),
    OpDecl("sub", (RAT, RAT), RAT, Role.SUBTRACT),
    OpDecl("div", (RAT, RAT), RAT, Role.DIVIDE),
    OpDecl("quo", (RAT, RAT), RAT, Role.QUOTIENT),
    OpDecl("rem", (RAT, RAT), RAT, Role.REMAINDER),
    OpDecl("s", (RAT,), RAT, Role.SUCCESSOR),
    OpDecl("less", (RAT, RAT), BOOL, Role.LESS),
]
_VARIABLE_SORTS = {"EF": ELT, "XYZ": S, "MN": RAT, "B": BOOL}
_GENERIC = {"=": Role.EQUAL, "==": Role.SAME, ":=": Role.MATCH}


class Workbench:
    def __init__(self):
        subsorts = [(ELT, S), *[(sort, RAT) for sort in NUMBERS.values() if sort is not RAT]]
        self.signature = Signature([ELT, S, H, *NUMBERS.values()], subsorts, OPERATORS)

    def op(self, name):
        return self.signature.named[name][0]

    def term(self, text):
        tokens = ["$", *re.findall(r"[(),]|[^\s(),]+", text)[::-1]]
        term = self._infix(tokens)
        assert tokens == ["$"], text
        return term

    def _infix(self, tokens):
        left = self._operand(tokens)
        if tokens[-1] == "::":
            tokens.pop()
            sort = {"Elt": ELT, "S": S}[tokens.pop()]
            return self.signature.member(left, self.signature.sorts[sort])
        if tokens[-1] in _GENERIC:
            op = self.signature.generic(_GENERIC[tokens.pop()], left.sort)
            return op(left, self._infix(tokens))
        if f"_{tokens[-1]}_" in self.signature.named:
            return self.op(f"_{tokens.pop()}_")(left, self._infix(tokens))
        return left

    def _until(self, tokens, closing):
        terms = [self._infix(tokens)]
        while tokens.pop() != closing:
            terms.append(self._infix(tokens))
        return terms

    def _operand(self, tokens):
        token = tokens.pop()
        if token == "(":
            return self._until(tokens, ")")[0]
        if token == "not":
            return self.signature.negation(self._operand(tokens))
        if token == "if":
            parts = self._until(tokens, "fi")
            return self.signature.generic(Role.IF, parts[1].sort)(*parts)
        if token[-1].isdigit() and not token[0].isalpha():
            return self.signature.literal(Fraction(token))
        if token.isupper():
            sort = next(sort for names, sort in _VARIABLE_SORTS.items() if token[0] in names)
            return variable(token, self.signature.sorts[sort])
        if tokens[-1] == "(":
            tokens.pop()
            return self.op(token)(*self._until(tokens, ")"))
        return self.op(token)()

    def sentence(self, text):
        """`[flag] left -> right when condition; condition`."""
        flag, text = re.fullmatch(r"(?:\[(\w+)\])?(.*)", text).groups()
        equation, _, conditions = text.partition(" when ")
        left, right = map(self.term, equation.split(" -> "))
        tests = tuple(self.term(part) for part in conditions.split(";") if part)
        return Sentence(left, right, tests, text.strip(), **({flag: True} if flag else {}))

    def rewriter(self, *equations, **settings):
        return Rewriter(self.signature, map(self.sentence, equations), **settings)
