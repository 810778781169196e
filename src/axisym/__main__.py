"""`python -m axisym` is the `axisym` command."""

import sys

from axisym.cli.main import main

sys.exit(main())
