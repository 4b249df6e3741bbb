"""Seed-and-extend search. `pipeline` reads from top to bottom as the whole of it."""
