"""Small specifications, and shorthands for reading in them."""

import pytest

from hiddenprove.languages.library import Library
from hiddenprove.languages.notation import Fragment
from hiddenprove.logic.diagnostics import InputError, Position

LISTS = """
spec* ELEM
sort Elt

spec! LIST{X :: ELEM}
pr NAT
sort List
subsort Elt < List
op nil : -> List [ctor]
op _,_ : List List -> List [ctor assoc id: nil]
op size : List -> Nat
op limit : -> Nat
var E : X$Elt
var L : List
eq size(nil) = 0 .
eq [step]: size(E, L) = s size(L) .

spec! COLOUR
sort Colour
ops red green : -> Colour [ctor]

spec! SHAPE
sort Shape
ops round square : -> Shape [ctor]
"""

MIXFIX = """
spec* M
pr INT
sorts T U Bag
subsort U < T
*[ H ]*
ops a b c : -> T
op u : -> U
ops none : -> Bag
op none : -> T
op h : -> H
op f : T -> T
op g : T T -> T
op g : T -> T
op only : U -> U
op count : T -> Int
op ok : T -> Bool
op _,_ : T T -> T [assoc]
op _&_ : T T -> T [assoc comm prec 35]
op _#_ : T T -> T
op _^_ : T T -> T [prec: 10 r-assoc]
op _%_ : T T -> T [prec 20 l-assoc]
op _:_ : Int T -> T
op ~_ : T -> T
op _! : T -> T [prec 5]
op <_,_> : T T -> T
op _[_] : T Int -> T
op let_in_ : T T -> T
op {_} : T -> Bag
op __ : Bag Bag -> Bag [assoc comm id: none]
op pick : Bag -> T
op max : T T -> T [assoc]
bop next : H -> H
bop look : H -> T
vars X Y : T
vars N K : Int
vars P Q R : Bool
var S : H
"""

BANK = """
spec! WORLD
pr NAT
sorts Day Owner
op first : -> Day [ctor]
op pay : Day Owner -> Day [ctor]

spec* BANK
pr WORLD
op balance : → Nat
op rate : → Nat
op fee : Nat → Nat
op cap : → Nat [rigid]
op clerk : → Owner
vars D E : Day
vars O P : Owner
var N : Nat
(1) ∀O, P, D. @_O @_D rate = @_P @_D rate
(2) @_first balance = 0
(3) ∀D, O, P. @_{pay(D,O)} @_P balance = @_D @_P (balance + fee(rate))
      if O = P ∧ ¬(@_D @_O balance = cap)
"""


def library(text):
    loaded = Library()
    loaded.load_text(text, "t.spec")
    return loaded


def module(text, name="M"):
    return library(text).module(name)


def fragment(text):
    return Fragment(text, Position("t.proof", 1, 1))


def term(notation, text, scope=None):
    return notation.term(fragment(text), scope or {})


def sentence(notation, text):
    return notation.sentence(fragment(text), {})[0]


def ranks(notation, name):
    return [
        " ".join([*map(repr, rank.arguments), "->", rank.result.name])
        for op in notation.theory.signature.named[name]
        for rank in op.ranks
    ]


def refusal(action, *arguments):
    with pytest.raises(InputError) as caught:
        action(*arguments)
    return caught.value.diagnostic
