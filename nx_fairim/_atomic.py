"""Files that are written whole or not at all."""

import os
import shutil
import uuid
from pathlib import Path


def is_writable(path: Path) -> bool:
    return path.parent.is_dir() and not path.is_dir() and os.access(path.parent, os.W_OK)


def write_atomically(name: str | Path, content: bytes) -> None:
    path = Path(name).resolve()
    temporary = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, temporary)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
