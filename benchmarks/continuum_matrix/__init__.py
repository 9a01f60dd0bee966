"""One wall in many elements and meshes, run in CalculiX and OpenSees, against statics."""
