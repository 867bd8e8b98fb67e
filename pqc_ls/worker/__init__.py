"""Evaluation, in processes that can be ended at any moment. None of this imports pygls, so a worker starts quickly."""
