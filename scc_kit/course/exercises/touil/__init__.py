"""Checks for lessons 06 to 08, in a module for each."""
