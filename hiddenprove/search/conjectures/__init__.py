"""The sources of lemmas, one file each. A conjecture is only a guess until it is proved."""
