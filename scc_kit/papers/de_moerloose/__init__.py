"""De Moerloose and Maenhout (2022): cranes, wagons, oxygen and the two-stage search."""
