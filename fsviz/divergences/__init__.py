"""How far apart two conditional distributions are: between normals, or between samples."""

DIVERGENCES = {
    "fisher": "Fisher (score matching)",
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "kl": "Kullback-Leibler",
}
