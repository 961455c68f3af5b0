"""The checks of lessons 12 to 14."""
