"""`python -m luxinverse` is the `luxinverse` command."""

import sys

from .cli import main

sys.exit(main())
