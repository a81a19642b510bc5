"""Writes checked proofs as classical proof scores, for CafeOBJ to replay."""
