"""Carrying out the commands of CafeOBJ texts."""
