"""`python -m failcast` is the `failcast` command."""

from failcast.cli import main

if __name__ == "__main__":
    main()
