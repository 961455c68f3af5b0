"""Kumar, Rao and Kesavarao: stage skipping, adjustable times, and a genetic algorithm with an LP."""
