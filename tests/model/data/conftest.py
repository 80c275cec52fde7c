import pytest

from lockdownlab.cli import main


@pytest.fixture
def inspect(capsys, monkeypatch, tmp_path):
    """Runs `lockdownlab inspect`, and gives its exit code, standard output and standard error."""
    monkeypatch.setattr("lockdownlab.cli.choose_kernel_folder", lambda config: None)
    monkeypatch.setattr("lockdownlab.cli.use_one_blas_thread", lambda: None)
    monkeypatch.setenv("LOCKDOWNLAB_HOME", str(tmp_path))

    def run(*args):
        with pytest.raises(SystemExit) as stop:
            main(["inspect", *map(str, args)])
        return stop.value.code, *capsys.readouterr()

    return run
