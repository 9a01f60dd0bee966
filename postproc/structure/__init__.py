"""The structure as the engineer sees it: members and storeys, found on the mesh."""
