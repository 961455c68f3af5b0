"""Checks for lessons 00 to 02."""
