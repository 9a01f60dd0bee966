"""What a section and a member do under load, with no code's factors or values."""
