"""Where our files are, and which version of them this is."""

import hashlib
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def refuse_hidden(*names: str) -> None:
    """Our top-level names are common, so a user's own `model.py` or `app.py` can come first on the import path."""
    for name in names:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            spec = find_spec(name)
            origin = spec.origin if spec else None
        if origin and Path(origin).resolve() not in (ROOT / f"{name}.py", ROOT / name / "__init__.py"):
            raise ImportError(
                f"{origin} hides Lockdown Lab's own `{name}` module. Rename it, start Python in another folder or "
                "with `python -P`, or use the `lockdownlab` command, which does not look in the current folder."
            )


@cache
def fingerprint(root: Path = ROOT) -> str:
    """A hash of all the code and shipped data that a result can depend on."""
    files = [*(root / "model").rglob("*.py"), *(root / "lockdownlab").rglob("*.py"), *(root / "precomputed").rglob("*")]
    digest = hashlib.sha256()
    for path in sorted(filter(Path.is_file, files)):
        digest.update(path.relative_to(root).as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()
