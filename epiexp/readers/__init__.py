"""Users' files in, networks and series out. See docs/files.md."""
