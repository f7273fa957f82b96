"""One module for each command: the `Spec` that its request stands for, and what it adds to problem and plan."""
