"""Keeps the tests, and the processes that they start, away from the user's cache and import path."""

import os
from pathlib import Path

os.environ["PQC_CACHE_DIR"] = str(Path(__file__).parent.parent / ".pytest_cache" / "pqc")
os.environ.pop("DPQ", None)
