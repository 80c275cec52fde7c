import hashlib
import json
from dataclasses import asdict

import pytest

from model.catalogue import PUBLISHED, load_model
from model.core import shipped
from model.core.context import STANDALONE


def test_the_manifest_accounts_for_every_file_and_they_are_small():
    files = {str(path.relative_to(shipped.FOLDER)): path for path in shipped.FOLDER.rglob("*") if path.is_file()}
    manifest = json.loads(files.pop(shipped.MANIFEST).read_bytes())
    digests = {name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in files.items()}
    assert {name: entry["sha256"] for name, entry in manifest.items()} == digests
    assert all(entry["method"] and entry["credit"] for entry in manifest.values())
    assert sum(path.stat().st_size for path in files.values()) < 10e6


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_methods_page_gives_the_verdicts_that_the_code_reaches(name):
    fresh = json.loads(json.dumps([asdict(row) for row in load_model(name).reproduce(None, STANDALONE)]))
    verdicts = {row["quantity"]: row["reproduced"] for row in fresh}
    assert len(verdicts) >= 5
    assert (
        verdicts.items()
        <= {row["quantity"]: row["reproduced"] for row in shipped.read_json(shipped.PAPERS)[name]}.items()
    )
