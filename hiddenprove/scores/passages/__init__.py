"""A proof score as passages: what they state, how they fit a case, and how they are written."""
