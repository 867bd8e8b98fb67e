"""`python -m pqc_core.cli` is `pqc`."""

import sys

from pqc_core.cli.main import main

sys.exit(main())
