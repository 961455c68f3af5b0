"""Marks students' notebooks by running them. This is no sandbox."""
