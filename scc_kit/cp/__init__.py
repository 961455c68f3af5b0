"""Interval models for OR-Tools' CP-SAT. Only the method `cp-sat` imports them, so OR-Tools is optional."""
