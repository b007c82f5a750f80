#!/usr/bin/env python
"""The `counterfoil` command, under the name that Django developers expect."""

from counterfoil.cli import main

if __name__ == "__main__":
    main()
