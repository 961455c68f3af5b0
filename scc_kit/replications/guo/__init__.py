"""The studies of chapter 5."""
