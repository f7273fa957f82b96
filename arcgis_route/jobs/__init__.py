"""The jobs that users run, and the steps that they share."""
