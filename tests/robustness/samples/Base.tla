---- MODULE Base ----
EXTENDS Integers
CONSTANT Top
VARIABLES x, mode
(* the base *) Low == x <= Top
====
