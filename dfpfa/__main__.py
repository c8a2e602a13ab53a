"""`python -m dfpfa`."""

from dfpfa.cli import main

main()
