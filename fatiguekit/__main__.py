"""`python -m fatiguekit` is the `fatiguekit` command."""

from fatiguekit.cli import main

if __name__ == "__main__":
    main()
