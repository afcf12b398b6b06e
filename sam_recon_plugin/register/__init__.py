"""The review of what check-register has found."""
