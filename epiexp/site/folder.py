"""Put a site's files into a folder, without harm to anyone else's files or to the site that was there."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from epiexp.core.errors import InputError, quoted

LIST_OF_FILES = "epiexp-files.txt"
_UNFINISHED = ".unfinished"
_LEFT_BY_A_FILE_BROWSER = (".DS_Store", "Thumbs.db", "desktop.ini")


def own_files(folder: Path) -> set[str]:
    """List the files of the site in a folder. Raise InputError if the folder holds anything else."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and the site needs a folder")
    listing = folder / LIST_OF_FILES
    listed = {LIST_OF_FILES, *(listing.read_text("utf-8", "replace").splitlines() if listing.is_file() else ())}
    found = set()
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if (path.is_dir() and not path.is_symlink()) or path.name in _LEFT_BY_A_FILE_BROWSER:
            continue
        if path.is_symlink() or name.removesuffix(_UNFINISHED) not in listed:
            raise InputError(f"{folder} holds {quoted(name)}, which is no part of an epiexp site: name an empty folder")
        found.add(name)
    return found


def write_site(folder: Path, files: Mapping[str, bytes]) -> None:
    """Replace the folder's site. Until the new pages are in place, the old ones have all that they load."""
    old = own_files(folder)
    pages = [name for name in files if name.endswith(".html")]
    folder.mkdir(parents=True, exist_ok=True)
    _list(folder, {*old, *files})
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / (name + _UNFINISHED)).write_bytes(content)
        for name in [*(name for name in files if name not in pages), *pages]:
            (folder / (name + _UNFINISHED)).replace(folder / name)
    finally:
        for name in files:
            (folder / (name + _UNFINISHED)).unlink(missing_ok=True)
    for name in old - {*files, LIST_OF_FILES}:
        (folder / name).unlink(missing_ok=True)
    _list(folder, files)


def _list(folder: Path, names: Iterable[str]) -> None:
    unfinished = folder / (LIST_OF_FILES + _UNFINISHED)
    unfinished.write_text("\n".join(sorted(name.removesuffix(_UNFINISHED) for name in names)) + "\n", "utf-8")
    unfinished.replace(folder / LIST_OF_FILES)
