"""Classical CafeOBJ: `run`, CITP, `audit` and `export`."""
