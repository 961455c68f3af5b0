"""Plans, results, the checker and the bounds. Nothing here solves anything."""
