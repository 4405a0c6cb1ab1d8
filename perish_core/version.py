"""The release number, apart from the package's exports so that any layer can read it."""

__version__ = "1.2.0"
