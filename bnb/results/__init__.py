"""What the user is told: the result, its wording, its history and the report."""
