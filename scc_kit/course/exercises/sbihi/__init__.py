"""Checks for lessons 03 to 05, a module for each."""
