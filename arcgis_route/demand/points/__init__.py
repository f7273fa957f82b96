"""A user's own meters or bins. Every row ends up either on a street or listed with a reason."""
