"""The one place of the version number."""

VERSION = "0.3.0"
