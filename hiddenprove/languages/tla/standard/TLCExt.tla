---- MODULE TLCExt ----
(* Those of TLC's extensions that mean something without TLC's own state. *)
AssertEq(one, other) == one = other
TLCCache(value, key) == value
TLCNoOp(value) == value
====
