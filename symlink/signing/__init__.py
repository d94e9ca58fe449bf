"""Keys, signatures and verification. Importing this package loads nothing heavy."""

import logging
import warnings

# These libraries log a traceback for each fault that we go on to report in plain words.
for _library in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())

# pyHanko imports a deprecated algorithm that we do not use, which is no concern of a user's.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
