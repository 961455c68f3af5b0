"""The studies of chapter 3."""
