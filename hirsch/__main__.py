"""`python -m hirsch` is the `hirsch` command."""

import sys

from hirsch.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
