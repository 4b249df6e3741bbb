"""How to install an optional part.

The command always names a path or a URL: a bare name would fetch a stranger's package.
"""

import json
import shlex
import sys
from importlib import metadata
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from hirsch.errors import InputError

_DISTRIBUTION = "hirsch-align"


def missing_extra(extra: str, need: str) -> InputError:
    """The error for a missing extra. `need` says who needs what."""
    install = f"{shlex.quote(sys.executable)} -m pip install"
    if arguments := _from_origin(extra):
        return InputError(f"{need}: install it with\n  {install} {shlex.join(arguments)}")
    return InputError(f"{need}: in a clone of hirsch, install it with\n  {install} '.[{extra}]'")


def _from_origin(extra: str) -> list[str] | None:
    """pip's arguments for the place that this copy came from, as the installer recorded it."""
    try:
        origin = json.loads(metadata.distribution(_DISTRIBUTION).read_text("direct_url.json") or "")
    except (metadata.PackageNotFoundError, ValueError):
        return None
    url = origin["url"]
    if vcs := origin.get("vcs_info"):
        # pip 23.2 refuses such a URL unless it names a host.
        url = f"{vcs['vcs']}+{url.replace('file:///', 'file://localhost/')}@{vcs['commit_id']}"
    if not url.startswith("file:"):
        return [f"{_DISTRIBUTION}[{extra}] @ {url}"]
    path = Path(url2pathname(urlsplit(url).path))
    editable = ["-e"] if origin.get("dir_info", {}).get("editable") else []
    return [*editable, f"{path}[{extra}]"] if path.exists() else None
