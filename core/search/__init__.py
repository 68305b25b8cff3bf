"""Finding the best subset, knowing only a criterion and constraints."""
