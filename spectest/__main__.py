"""`python -m spectest`."""

from spectest.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
