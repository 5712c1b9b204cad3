#!/usr/bin/env python3
"""The `dispatchfallback` command, for a checkout. It uses the real data folder; `scripts/manage` does not."""

from dispatchfallback.cli import main

if __name__ == "__main__":
    main()
