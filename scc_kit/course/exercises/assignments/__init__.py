"""The five assignments: a personal plant with a rule that no plan can state, and checks in three steps."""
