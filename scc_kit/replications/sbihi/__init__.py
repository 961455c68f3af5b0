"""The studies of chapter 1."""
