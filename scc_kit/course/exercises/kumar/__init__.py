"""The checks of lessons 09 to 11."""
