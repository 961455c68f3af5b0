"""Guo, Tang, Liu and Zhao (2020): batching and scheduling of aluminium electrolysis and casting."""
