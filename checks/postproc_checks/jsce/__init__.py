"""Chapter 6 of the JSCE manual for seismic performance verification of important outdoor civil
structures at nuclear power plants. Clause and equation numbers refer to it."""
