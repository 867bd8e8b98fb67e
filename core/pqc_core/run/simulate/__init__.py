"""A seeded simulator: sparse in pure Python, and dense through NumPy where that pays."""
