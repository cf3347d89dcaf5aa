"""The demo as static files, which `epiexp publish` writes."""
