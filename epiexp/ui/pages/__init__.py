"""The parts of each page. Its script is in `pages/`, at the top of the repository."""
