"""The CafeOBJ language. A `Session` turns text into modules and commands; it reduces nothing."""
