"""How far apart two conditional distributions are: between normals, or between samples."""
