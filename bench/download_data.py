"""`make data`: downloads the public data that config/data.json lists.

Usage: download_data.py [LIST]

MILLRACE_DATA names the folder to fill, and MILLRACE_DATA_URL the server to ask.
docs/data.md describes the list. A file gets its name only after its checksum has been
verified, so a run that fails or is killed leaves no wrong file under a listed name.
"""

from __future__ import annotations

import gzip
import hashlib
import json
import os
import re
import sys
import zlib
from dataclasses import dataclass
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from typing import Any
from urllib.error import URLError
from urllib.parse import quote
from urllib.request import urlopen

ROOT = Path(__file__).resolve().parent.parent
GITHUB = "https://raw.githubusercontent.com"
TIMEOUT_SECONDS = 30
CHANGES = ("none", "gzip", "crlf")


@dataclass(frozen=True)
class ListedFile:
    # The file's path within the data folder.
    name: str
    # The file's path on the server: repository, commit, and path in the repository.
    source: str
    # Of the stored file's content: after "crlf", and before "gzip".
    sha256: str
    change: str


@dataclass(frozen=True)
class DataList:
    files: list[ListedFile]
    # For each data set that cannot be downloaded: the reason.
    unavailable: dict[str, str]


def listed_file(data_set: dict[str, Any], entry: dict[str, str]) -> ListedFile:
    name = data_set["name"] + "/" + entry["name"]
    path = entry.get("path", entry["name"])
    if "folder" in data_set:
        path = data_set["folder"] + "/" + path
    source = "/".join([data_set["repository"], data_set["commit"], path])
    file = ListedFile(name, source, entry["sha256"], entry.get("change", "none"))
    if Path(name).is_absolute() or ".." in Path(name).parts:
        raise ValueError(f"{name} is outside the data folder")
    if not re.fullmatch("[0-9a-f]{64}", file.sha256):
        raise ValueError(f"the sha256 of {name} is not 64 lower-case hex digits")
    if file.change not in CHANGES:
        raise ValueError(f"the change of {name} is not one of {', '.join(CHANGES)}")
    return file


def read_list(path: Path) -> DataList:
    """Ends the program with a message if the list is not valid."""
    files: list[ListedFile] = []
    unavailable: dict[str, str] = {}
    try:
        for data_set in json.loads(path.read_bytes()):
            if "unavailable" in data_set:
                unavailable[data_set["name"]] = data_set["unavailable"]
            else:
                files += [listed_file(data_set, each) for each in data_set["files"]]
    except KeyError as key:
        sys.exit(f"error: {path}: an entry has no {key}")
    except (TypeError, AttributeError):
        sys.exit(f"error: {path}: expected data sets as docs/data.md describes them")
    except (OSError, ValueError) as error:
        sys.exit(f"error: {path}: {error}")
    return DataList(files, unavailable)


def is_present(file: ListedFile, folder: Path) -> bool:
    """Whether the folder holds the file with the listed content."""
    try:
        stored = (folder / file.name).read_bytes()
        content = gzip.decompress(stored) if file.change == "gzip" else stored
    except (OSError, EOFError, zlib.error):
        return False
    return hashlib.sha256(content).hexdigest() == file.sha256


def download(file: ListedFile, url: str, folder: Path) -> None:
    with urlopen(url, timeout=TIMEOUT_SECONDS) as response:
        content: bytes = response.read()
    if file.change == "crlf":
        content = re.sub(rb"\r?\n", b"\r\n", content)
    found = hashlib.sha256(content).hexdigest()
    if found != file.sha256:
        raise ValueError(f"the SHA-256 is {found}, but the list says {file.sha256}")
    stored = gzip.compress(content, mtime=0) if file.change == "gzip" else content
    target = folder / file.name
    target.parent.mkdir(parents=True, exist_ok=True)
    # Not beside the target, because tests read every file of some folders.
    unfinished = folder / f".download-{os.getpid()}"
    try:
        unfinished.write_bytes(stored)
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)


def reason(error: Exception) -> str:
    if isinstance(error, IncompleteRead):
        return f"the download was cut off after {len(error.partial)} bytes"
    if type(error) is URLError:
        return str(error.reason)
    return str(error)


def main(list_file: Path) -> int:
    folder = Path(os.environ.get("MILLRACE_DATA") or ROOT / "data")
    server = (os.environ.get("MILLRACE_DATA_URL") or GITHUB).rstrip("/")
    listed = read_list(list_file)
    missing = [file for file in listed.files if not is_present(file, folder)]
    failures = []
    for file in missing:
        url = f"{server}/{quote(file.source)}"
        print(f"downloading {file.name}", flush=True)
        try:
            download(file, url, folder)
        except (OSError, HTTPException, ValueError) as error:
            failures.append(f"error: {file.name}: {url}: {reason(error)}")
    for name, why in listed.unavailable.items():
        print(f"{name} cannot be downloaded: {why}")
    print(
        f"{folder}: {len(missing) - len(failures)} downloaded,",
        f"{len(listed.files) - len(missing)} already there, {len(failures)} failed",
        flush=True,
    )
    for failure in failures:
        print(failure, file=sys.stderr)
    return 1 if failures else 0


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "config/data.json"))
