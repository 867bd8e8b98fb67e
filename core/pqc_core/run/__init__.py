"""Evaluation: core terms are erased, compiled to Python functions and run. `runtime.Runtime` is the way in."""
