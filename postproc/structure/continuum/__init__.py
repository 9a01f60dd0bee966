"""Members made of plane, solid or shell elements. Each history is a fixed sum of samples."""
