"""`python -m relgrowth_compile`."""

from relgrowth_compile.cli.app import main

if __name__ == "__main__":
    main()
