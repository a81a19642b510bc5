"""The certificate format and its checker: the only source of `proved`."""
