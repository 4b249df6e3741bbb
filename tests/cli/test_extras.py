import json
import shlex
import sys

import pytest

from hirsch.extras import missing_extra


@pytest.mark.parametrize(
    ("origin", "expected"),
    [
        ({"url": "CLONE", "dir_info": {}}, ["CLONE[plot]"]),
        ({"url": "CLONE", "dir_info": {"editable": True}}, ["-e", "CLONE[plot]"]),
        (
            {"url": "https://example.org/h.git", "vcs_info": {"vcs": "git", "commit_id": "abc"}},
            ["hirsch-align[plot] @ git+https://example.org/h.git@abc"],
        ),
        (
            {"url": "file:///h.git", "vcs_info": {"vcs": "git", "commit_id": "abc"}},
            ["hirsch-align[plot] @ git+file://localhost/h.git@abc"],
        ),
        ({"url": "CLONE/deleted.whl", "archive_info": {}}, [".[plot]"]),
        (None, [".[plot]"]),
    ],
)
def test_the_command_names_where_this_copy_came_from(tmp_path, monkeypatch, origin, expected):
    (clone := tmp_path / "my clone").mkdir()
    (info := tmp_path / "hirsch_align-1.dist-info").mkdir()
    if origin:
        (info / "direct_url.json").write_text(json.dumps(origin).replace("CLONE", clone.as_uri()))
    monkeypatch.syspath_prepend(tmp_path)
    command = shlex.split(str(missing_extra("plot", "it needs more")).splitlines()[-1])
    arguments = [word.replace("CLONE", str(clone)) for word in expected]
    assert command == [sys.executable, "-m", "pip", "install", *arguments]
