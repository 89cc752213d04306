"""`python -m weylcub`."""

from weylcub.cli import main

if __name__ == "__main__":
    main()
