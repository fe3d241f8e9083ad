"""Which repositories there are."""

from dataclasses import dataclass

from usefor import ConflictError
from usefor._checkpoint import checkpoint
from usefor_server.store.catalog import check_name
from usefor_server.store.database import Database

_REMOVED_AT_ONCE = 2_000


@dataclass(frozen=True)
class Repository:
    id: int
    name: str
    thesaurus: str
    """Its name; empty if it has none."""
    private: bool
    """Even if its thesaurus is not."""
    language: str
    """That of most of its records; empty until it has some."""
    revision: int
    """Another whenever its records change. It is random: a count would come round again after a restore."""

    @property
    def words_table(self) -> str:
        return f"record_words_{self.id}"

    @property
    def instances_table(self) -> str:
        """Each occurrence of each stem, read from the full-text index."""
        return f"record_instances_{self.id}"


class Repositories:
    def __init__(self, database: Database) -> None:
        self._database = database

    def all(self) -> list[Repository]:
        return self._where("1")

    def named(self, name: str) -> Repository | None:
        return next(iter(self._where("r.name = ?", name)), None)

    def current(self, repository: Repository) -> Repository:
        """As it is now."""
        if found := self._where("r.id = ?", repository.id):
            return found[0]
        raise ConflictError(f"The repository {repository.name} was removed meanwhile.")

    def create(self, name: str, thesaurus: str, language: str, private: bool) -> Repository:
        with self._database.transaction() as connection:
            if self.named(check_name(name, "repository")):
                raise ConflictError(f"The name {name} is not available. Choose another.")
            connection.execute("INSERT INTO repositories (name) VALUES (?)", [name])
            [created] = self._where("r.name = ?", name)
            words = created.words_table
            connection.execute(
                f"""CREATE VIRTUAL TABLE {words} USING fts5(stems, columnsize=0, tokenize="ascii tokenchars '+#&_'")"""
            )
            connection.execute(f"CREATE VIRTUAL TABLE {created.instances_table} USING fts5vocab({words}, instance)")
            return self.update(created, thesaurus, language, private)

    def update(self, repository: Repository, thesaurus: str, language: str, private: bool) -> Repository:
        with self._database.transaction() as connection:
            thesaurus_id = self._database.value("SELECT id FROM thesauri WHERE name = ?", [thesaurus])
            if thesaurus and not thesaurus_id:
                raise ConflictError(f"{thesaurus} was removed meanwhile.")
            connection.execute(
                "UPDATE repositories SET thesaurus_id = ?, language = ?, private = ? WHERE id = ?",
                [thesaurus_id, language, private, repository.id],
            )
            return self.current(repository)

    def remove(self, repository: Repository) -> None:
        """In steps, so that other writers get their turn. If it is stopped, the rest can be removed later."""
        from usefor_server.repositories.store import RecordStore

        store = RecordStore(self._database, repository)
        while True:
            checkpoint("Removing")
            with self._database.transaction() as connection:
                if not store.purge(_REMOVED_AT_ONCE):
                    connection.execute(f"DROP TABLE {repository.instances_table}")
                    connection.execute(f"DROP TABLE {repository.words_table}")
                    connection.execute("DELETE FROM repositories WHERE id = ?", [repository.id])
                    return

    def _where(self, condition: str, *parameters: object) -> list[Repository]:
        rows = self._database.rows(
            f"""SELECT r.id, r.name, coalesce(t.name, ''), r.private, language, revision FROM repositories AS r
                LEFT JOIN thesauri AS t ON t.id = thesaurus_id WHERE {condition} ORDER BY r.name""",
            parameters,
        )
        return [Repository(row[0], row[1], row[2], bool(row[3]), row[4], row[5]) for row in rows]
