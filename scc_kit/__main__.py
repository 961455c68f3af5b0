import sys

from scc_kit.cli import main

if __name__ == "__main__":
    sys.exit(main())
