"""The version of this tool."""

__version__ = "1.2.0"
