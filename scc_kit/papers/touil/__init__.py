"""Touil, Echchtabi, Bellabdaoui and Charkaoui (2016): the order of casts, by SA-GA-TL."""
