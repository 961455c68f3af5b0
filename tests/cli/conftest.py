import json

import pytest

from scc_kit.cli import main


@pytest.fixture
def kit(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code, (out, errors) = main(arguments), capsys.readouterr()
        assert "Traceback" not in errors
        return code, json.loads(out, parse_constant=pytest.fail) if "--json" in arguments else out, errors

    return run
