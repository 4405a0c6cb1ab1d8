"""One package per model: its parameters, objective, solver and story."""
