import io
import tarfile

import pytest

from tests.harness import DEMO, Command, Services, eventually
from usefor import ConflictError, InvalidInputError, StorageError
from usefor_server.follower import dedicate
from usefor_server.store.backup import back_up, restore

SWAP = {"set_descriptor": {"uri": DEMO + "alumnos", "text": "estudiantes", "language": "es"}}


def test_a_backup_made_while_serving_restores_versions_people_and_history(services, server, usefor, tmp_path):
    editor = services.user("editor", "editor")
    proposal = editor.edit(SWAP)
    usefor("backup", tmp_path / "saved.tar.gz")
    Command(tmp_path / "new")("restore", tmp_path / "saved.tar.gz")
    restored = Services(tmp_path / "new")
    assert restored.ListVersions(thesaurus="demo") == services.ListVersions(thesaurus="demo")
    restored.acting_as(restored.app.tokens.caller(editor.token)).review("undo", proposal)
    assert restored.Normalize(thesaurus="demo", text="estudiantes", language="es").normalized_text == "alumnos"


def test_a_running_server_takes_up_a_restore(services, server, tmp_path):
    back_up(services.app.folder, tmp_path / "saved.tar")
    services.edit(SWAP)
    with pytest.raises(ConflictError, match="--replace"):
        restore(services.data_dir, tmp_path / "saved.tar", replace=False)
    restore(services.data_dir, tmp_path / "saved.tar", replace=True)
    with server.client() as client:
        assert eventually(lambda: client.normalize("demo", "estudiantes", language="es").normalized_text == "alumnos")


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: content[: len(content) - 30_000],
        lambda content: content.replace(b"eritrocitos", b"eritrocitas"),
        lambda content: content.replace(b"workers = 2", b"workers = 3"),
        lambda content: b"not a backup",
    ],
)
def test_a_damaged_backup_changes_nothing(services, tmp_path, damage):
    (services.data_dir / "usefor.toml").write_text("workers = 2")
    back_up(services.app.folder, saved := tmp_path / "saved.tar")
    saved.write_bytes(damage(saved.read_bytes()))
    services.edit(SWAP)
    with pytest.raises(InvalidInputError, match=r"(?i)nothing was changed"):
        restore(services.data_dir, saved, replace=True)
    assert Services(services.data_dir).ListThesauri().thesauri[0].version == 2


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_what_a_user_put_in_the_folder_comes_back_but_no_scratch_and_no_earlier_backup(services, usefor, tmp_path):
    own = {"usefor.toml": "workers = 2", "profiles/míos/profile.toml": "format = 1", "tls/key.pem": "secret"}
    write(services.data_dir, own | {"run/x/table": "", "locks/x": ""})
    (services.data_dir / "tls/key.pem").chmod(0o600)
    write(tmp_path, {"elsewhere/shapes.ttl": "# rules"})
    (services.data_dir / "profiles/linked").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere/loop").symlink_to(tmp_path / "elsewhere")
    back_up(services.app.folder, services.data_dir / "monday.tar.gz")
    usefor("backup", services.data_dir / "tuesday.tar")
    Command(new := tmp_path / "new")("restore", services.data_dir / "tuesday.tar")
    others = [path for path in new.rglob("*") if path.is_file() and path.suffix != ".snapshot"]
    restored = {path.relative_to(new).as_posix(): path.read_text() for path in others if ".db" not in path.name}
    assert restored == own | {"profiles/linked/shapes.ttl": "# rules"}
    assert (new / "tls/key.pem").stat().st_mode & 0o777 == 0o600


def test_a_users_file_is_replaced_only_when_asked_and_the_settings_never(services, tmp_path):
    write(services.data_dir, {"usefor.toml": "workers = 2", "notes": "saved", "same": "x"})
    back_up(services.app.folder, saved := tmp_path / "saved.tar")
    write(new := tmp_path / "new", {"usefor.toml": "workers = 3", "notes": "mine", "same": "x"})
    assert restore(new, saved, replace=False) == ["notes", "usefor.toml"]
    assert (new / "notes").read_text() == "mine"
    assert restore(new, saved, replace=True) == ["usefor.toml"]
    assert ((new / "notes").read_text(), (new / "usefor.toml").read_text()) == ("saved", "workers = 3")


@pytest.mark.parametrize("mishap", ["damaged", "newer"])
def test_a_folder_that_cannot_be_opened_can_be_restored(services, usefor, tmp_path, mishap):
    back_up(services.app.folder, tmp_path / "saved.tar")
    services.app.database.change("INSERT INTO migrations VALUES (9999)")
    services.app.database.close()
    if mishap == "damaged":
        services.app.database.path.write_bytes(b"not a database" * 100)
    assert "demo" in usefor("restore", tmp_path / "saved.tar", "--replace")


@pytest.mark.parametrize("is_missing", [False, True])
def test_a_spoilt_old_version_does_not_spoil_the_backup(services, usefor, tmp_path, is_missing):
    [first] = (services.data_dir / "files").iterdir()
    services.edit(SWAP)
    first.unlink() if is_missing else first.write_bytes(b"damaged")
    done = usefor.run("backup", tmp_path / "saved.tar")
    assert (done.returncode, first.name in done.stderr) == (0, is_missing)
    Command(tmp_path / "new")("restore", tmp_path / "saved.tar")
    assert Services(tmp_path / "new").Normalize(thesaurus="demo", text="agua").version == 2


@pytest.mark.parametrize("name", ["../outside", "a/../../outside", "replica-of", "usefor.db-wal"])
def test_an_archive_writes_only_what_a_backup_may_hold(services, tmp_path, name):
    back_up(services.app.folder, saved := tmp_path / "saved.tar")
    with tarfile.open(saved, "a") as archive:
        archive.addfile(tarfile.TarInfo(name), io.BytesIO())
    with pytest.raises(InvalidInputError, match="not a usefor backup"):
        restore(tmp_path / "new", saved, replace=False)
    assert not list(tmp_path.rglob("outside"))


def test_mistakes_are_explained(services, tmp_path):
    with pytest.raises(InvalidInputError, match=r"ends in \.tar"):
        back_up(services.app.folder, tmp_path / "saved.zip")
    with pytest.raises(StorageError, match=r"Cannot write .*saved\.tar: No such"):
        back_up(services.app.folder, tmp_path / "nowhere/saved.tar")
    back_up(services.app.folder, tmp_path / "saved.tar")
    dedicate(Services(tmp_path / "replica").app.folder, "127.0.0.1:1")
    with pytest.raises(ConflictError, match="on its primary"):
        restore(tmp_path / "replica", tmp_path / "saved.tar", replace=True)
