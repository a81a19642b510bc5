"""Finite instances of equational, TLA+ and SMV inputs: samples, counterexamples, `explore`."""
