#!/usr/bin/env python
"""The `perennial` command, for use inside a checkout."""

from config.cli import main

if __name__ == "__main__":
    main()
