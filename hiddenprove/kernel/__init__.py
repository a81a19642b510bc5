"""The certificate format and its checker: the only source of `proved`.

To read it, start with the steps in `certificate` and the loop over them in `checker`. The rules
that make cases are in `sequents`, which rests on `constructors` and `behaviour`, and in
`liveness`. A case is closed in `leaves`, by `closure` or by an oracle: `smt`, `quantified` or
`polynomials`. Each rule says why it is sound, in terms of the models that
docs/reference/trust.md describes.
"""
