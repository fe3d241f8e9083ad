"""How well `usefor align` maps MEDIC to MeSH. A pair is right if its concepts have the same identifier.

Only the concepts of MEDIC that have such a partner are judged, by their exact and close matches.
"""

import json

from corpora import data_file
from product import Product

from usefor import read_thesaurus


def identifier(uri: str) -> str:
    return uri.rpartition("/")[2]


def main() -> None:
    files = data_file("thesauri/medic.ttl.gz"), data_file("thesauri/mesh.ttl.gz")
    in_medic, in_mesh = (set(map(identifier, read_thesaurus(file).concepts)) for file in files)
    shared = in_medic & in_mesh
    mappings = json.loads(Product().run("align", *files, "--format", "json"))["mappings"]
    equivalences = (mapping for mapping in mappings if mapping["relation"] in ("exactMatch", "closeMatch"))
    pairs = [(identifier(mapping["source"]["uri"]), identifier(mapping["target"]["uri"])) for mapping in equivalences]
    verdicts = [source == target for source, target in pairs if source in shared]
    print("| Pairs that share an identifier | Found | Wrong pairs among those concepts |\n|---|---|---|")
    print(f"| {len(shared):,} | {verdicts.count(True):,} | {verdicts.count(False):,} |")


if __name__ == "__main__":
    main()
