import sys

from wigner.cli import main

sys.exit(main())
