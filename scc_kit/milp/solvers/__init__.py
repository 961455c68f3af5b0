"""The solvers behind `solve_model`."""
