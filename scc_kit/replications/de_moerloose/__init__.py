"""The studies of chapter 4."""
