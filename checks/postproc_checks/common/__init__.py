"""What the checks share besides mechanics: kinds of setting, and parts of figures."""
