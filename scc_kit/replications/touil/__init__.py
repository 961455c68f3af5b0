"""The studies of chapter 2."""
