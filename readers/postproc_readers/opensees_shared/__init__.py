"""What holds of an OpenSees run, whichever of its recorders and our readers it comes through."""
