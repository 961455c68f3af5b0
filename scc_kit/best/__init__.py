"""The kit's own method. docs/best.md describes it."""
