"""Metadata profiles: how values are to be written (TOML) and which rules a record must keep (SHACL).

    Record + the user's mappings -> normalizing -> facts -> rules -> report
                                                         -> model -> OWL

Stored records are never changed, so their original values stay.
"""

MAX_TABLE_BYTES = 2**20
"""Of a mapping table. It stands here since the modules need an extra, which a client of a server may lack."""
