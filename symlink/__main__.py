"""``python -m symlink``."""

import sys

from symlink.cli import main

if __name__ == "__main__":
    sys.exit(main())
