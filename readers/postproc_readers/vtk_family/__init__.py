"""VTK's formats: PVD, VTU and PVTU, and VTKHDF."""
