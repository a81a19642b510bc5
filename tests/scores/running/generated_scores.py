"""Small random proof scores, whose equations terminate."""

import random

MODULE = """
mod* ITEM {
  [Item Key]
  ops i1 i2 i3 : -> Item {constr}
  ops k1 k2 : -> Key
  op pair : Key Key -> Item
  ops left right : Item -> Key
  op paired : Item -> Bool
  vars I J : Item
  vars K L K' L' : Key
  eq left(pair(K, L)) = K .  eq right(pair(K, L)) = L .  eq paired(pair(K, L)) = true .
  EQUALITY
}
mod! COUNT {
  [Zero Positive < Count]
  op 0 : -> Zero {constr}
  op s : Count -> Positive {constr}
  op _+_ : Count Count -> Count {assoc comm prec: 33}
  op _<_ : Count Count -> Bool {prec: 51}
  vars M N : Count
  eq M + 0 = M .  eq M + s(N) = s(M + N) .
  eq (0 = P:Positive) = false .  eq (s(M) = s(N)) = (M = N) .
  eq (M < 0) = false .  eq (0 < s(M)) = true .  eq (s(M) < s(N)) = (M < N) .
}
mod* ELEMENT { [Elt] DECLARED }
mod! BAG (X :: ELEMENT) {
  [Elt.X < Bag]
  op none : -> Bag {constr}
  op _,_ : Bag Bag -> Bag {constr LAWS}
  op _in_ : Elt.X Bag -> Bool
  vars E F : Elt.X
  var B : Bag
  eq E in none = false .
  MEMBERSHIP
}
view AS-ITEM from ELEMENT to ITEM { sort Elt -> Item }
mod* WORLD {
  pr(COUNT + BAG(X <= AS-ITEM) * {sort Bag -> Items})
  ops f1 f2 : Item Count -> Count
  ops g1 g2 : Items Item -> Items
  ops p1 p2 : Item Items -> Bool
  vars I J : Item
  vars M N : Count
  vars B C : Items
  EQUATIONS
}
"""
LAWS = ["assoc comm", "assoc comm id: none", "assoc comm idem id: none", "assoc id: none"]
EQUALITY = [
    "eq (i1 = i2) = false .  eq (pair(K, L) = pair(K', L')) = (K = K' and L = L') .",
    "ceq (I = J) = (paired(J) and left(I) = left(J) and right(I) = right(J)) if paired(I) .",
    """op _=_ : Item Item -> Bool {comm}  op _=_ : Key Key -> Bool {comm}
  eq (K = K) = true .  eq (I = J) = (left(I) = left(J) and right(I) = right(J)) .
  eq (I = I) = true .  ceq I = J if I = J .""",
]
MEMBERSHIP = [
    "eq E in F = (E = F) .  eq E in (F , B) = (E = F) or (E in B) .",
    "eq E in F = (E = F) .  ceq E in (F , B) = true if E = F .",
    "ceq E in (F , B) = true if E = F .  ceq E in (F , B) = E in B if not (E = F) .",
]
RANKS = {
    "f": ("Item", "Count", "Count"),
    "g": ("Items", "Item", "Items"),
    "p": ("Item", "Items", "Bool"),
}
CONSTANTS = {
    "Item": ["a", "b", "c"],
    "Count": ["m", "n"],
    "Items": ["bag"],
    "Bool": ["q", "r"],
    "Key": ["x", "y"],
}
PATTERNS = {
    "Item": ["I", "I", "I", "i1", "i2"],
    "Count": ["M", "M", "0", "s(M)"],
    "Items": ["B", "B", "none"],
}
VARIABLES = {"I": "Item", "M": "Count", "B": "Items"}
VALUES = {
    "Item": ["i1", "i2", "i3"],
    "Count": ["0"],
    "Items": ["none"],
    "Bool": ["true", "false"],
    "Key": ["k1", "k2"],
}


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.parts = []  # the compound subterms of the latest goal

    def term(self, sort, depth, leaves, level=2):
        """Uses the defined operators up to `level`."""
        pick = self.random.choice
        if depth == 0 or self.random.random() < 0.15:
            own = leaves.get(sort, [])
            return pick(own * 3 + VALUES[sort])
        shapes = {
            "Item": ["{Item}", "{Item}", "pair({Key}, {Key})"],
            "Key": ["{Key}", "left({Item})", "right({Item})"],
            "Count": ["s({Count})", "({Count} + {Count})"],
            "Items": ["({Item} , {Items})", "{Item}"],
            "Bool": [
                "({Bool} and {Bool})", "({Bool} or {Bool})", "({Bool} implies {Bool})",
                "(not {Bool})", "({Item} = {Item})", "({Count} = {Count})", "({Count} < {Count})",
                "({Item} in {Items})", "({Key} = {Key})", "(({Item} = {Item}) = false)",
            ],
        }[sort]  # fmt: skip
        for name, (first, second, result) in RANKS.items():
            if result == sort:
                shapes += [f"{name}{n}({{{first}}}, {{{second}}})" for n in range(1, level + 1)] * 2
        if sort not in ("Item", "Key"):
            shapes.append(f"(if {{Bool}} then {{{sort}}} else {{{sort}}} fi)")
        text, *holes = pick(shapes).split("{")
        for hole in holes:
            inner, rest = hole.split("}")
            text += self.term(inner, depth - 1, leaves, level) + rest
        if "(" in text and leaves is CONSTANTS and "if " not in text and "none" not in text:
            self.parts.append((text, sort))
        return text

    def equation(self, name, level):
        *arguments, result = RANKS[name]
        patterns = [self.random.choice(PATTERNS[sort]) for sort in arguments]
        leaves = {sort: [v] for v, sort in VARIABLES.items() if any(v in p for p in patterns)}
        text = f"{name}{level}({', '.join(patterns)}) = {self.term(result, 2, leaves, level - 1)}"
        if self.random.random() < 0.4:
            return f"ceq {text} if {self.term('Bool', 1, leaves, level - 1)} ."
        return f"eq {text} ."

    def assumption(self):
        pick = self.random.choice
        truth = pick(["true", "false"])
        if self.parts and self.random.random() < 0.4:
            part, sort = pick(self.parts)
            return f"eq {part} = {pick(VALUES[sort])} ."
        return pick([
            f"eq {pick(['left', 'right'])}({pick('abc')}) = {pick(['x', 'k1'])} .",
            f"eq (x = {pick(['y', 'k1'])}) = false .",
            f"eq a = {pick(['b', 'i1'])} .",
            f"eq ({pick('ab')} = {pick(['c', 'i2'])}) = false .",
            f"eq {pick('abc')} in bag = {truth} .",
            f"eq m = {pick(['0', 's(n)'])} .",
            f"eq {pick('qr')} = {truth} .",
            f"eq (m < n) = {truth} .",
            f"eq p1({pick('abc')}, bag) = {truth} .",
        ])  # fmt: skip

    def passage(self):
        lines = [f"ops {' '.join(names)} : -> {sort} ." for sort, names in CONSTANTS.items()]
        self.parts = []
        goal = self.term(self.random.choice(["Bool", "Bool", "Count", "Items"]), 3, CONSTANTS)
        lines += [self.assumption() for _ in range(self.random.randrange(7))]
        return "\n".join(["open WORLD .", *lines, f"red {goal} .", "close"])


def score(seed, passages):
    writer = Writer(seed)
    equations = [writer.equation(name, level) for name in "fgp" * 2 for level in (1, 2)]
    text = MODULE.replace("LAWS", writer.random.choice(LAWS))
    equality = writer.random.choice(EQUALITY)
    declared = "op _=_ : Elt Elt -> Bool {comm}" if "_=_" in equality else ""
    text = text.replace("EQUALITY", equality).replace("DECLARED", declared)
    text = text.replace("MEMBERSHIP", writer.random.choice(MEMBERSHIP))
    text = text.replace("EQUATIONS", "\n  ".join(equations))
    return text + "\n".join(writer.passage() for _ in range(passages)) + "\n"
