"""Sbihi and Chemangui 2018: the regeneration GA for casts on dedicated casters."""
