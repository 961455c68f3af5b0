"""Backward placement: a quick schedule for any steel plan. `best` searches it; others start from it."""
