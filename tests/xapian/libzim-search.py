"""Reads [{"words", "excluded"?, "match"?}] and prints the paths of libzim's first 30 hits for each, or null with no index."""
import json, sys, unicodedata
from libzim.reader import Archive
from libzim.search import Query, Searcher


def unaccent(text):
    """As libzim does to a query since June 2023."""
    letters = unicodedata.normalize("NFD", text.lower())
    return unicodedata.normalize("NFC", "".join(c for c in letters if unicodedata.category(c)[0] != "M"))


def search(searcher, words, excluded="", match="all"):
    text = (" OR " if match == "any" else " ").join(unaccent(words).split())
    if excluded:
        text = f"({text}) AND NOT {unaccent(excluded)}"
    return list(searcher.search(Query().set_query(text)).getResults(0, 30))


archive = Archive(sys.argv[1].replace(".zimaa", ".zim"))
queries = json.load(sys.stdin)
searcher = Searcher(archive) if archive.has_fulltext_index else None
hits = searcher and [search(searcher, **query) for query in queries]
# libzim prints remarks of its own, so the answer is the last line.
print("\n" + json.dumps(hits))
