"""Builds the course's website from the saved notebooks and the docs. docs/site.md is the manual."""
