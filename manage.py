#!/usr/bin/env python3
"""The `dispatchfallback` command, for use from a checkout."""

from dispatchfallback.cli import main

if __name__ == "__main__":
    main()
