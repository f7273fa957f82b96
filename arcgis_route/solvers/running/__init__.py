"""How any method is run: budgets, threads and the cluster."""
