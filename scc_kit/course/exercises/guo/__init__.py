"""The checks of lessons 15 to 17."""
