"""The Numba back end: sequential kernels, with threads over trees."""
