"""Usage: compare-indexes.py PACK FOLDER

Has libzim index all of a pack's articles at once, and Xapian read both its indexes and the pack's own.
Prints what each holds as JSON, on the last line. Documents go by their paths, since their numbers may differ.
"""
import hashlib
import json
import sys
from pathlib import Path

import xapian
from libzim.reader import Archive
from libzim.writer import Compression, Creator, Hint, Item, StringProvider

pack_file, folder = Path(sys.argv[1]), Path(sys.argv[2])


def items_in(archive):
    entries = (archive._get_entry_by_id(index) for index in range(archive.all_entry_count))
    return [entry.get_item() for entry in entries if not entry.is_redirect]


class Article(Item):
    def __init__(self, item):
        super().__init__()
        self.get_path, self.get_title = lambda: item.path, lambda: item.title
        self.get_mimetype = lambda: "text/html"
        self.get_hints = lambda: {Hint.FRONT_ARTICLE: True}
        self.get_contentprovider = lambda: StringProvider(bytes(item.content))


def digest(values):
    return hashlib.sha256(repr(values).encode()).hexdigest()


def describe(item, name):
    file = folder / name
    file.write_bytes(item.content)
    db = xapian.Database(str(file))
    documents = {posting.docid: db.get_document(posting.docid) for posting in db.postlist("")}
    paths = {number: document.get_data() for number, document in documents.items()}

    has_positions = db.has_positions()

    def postings(term):
        places = lambda each: list(db.positionlist(each.docid, term)) if has_positions else []
        return sorted((paths[each.docid], each.wdf, places(each)) for each in db.postlist(term))

    return {
        "errors": xapian.Database.check(str(file)),
        "documents": db.get_doccount(),
        "lengths": [db.get_total_length(), db.get_doclength_lower_bound(), db.get_doclength_upper_bound()],
        "metadata": repr([(key, db.get_metadata(key)) for key in db.metadata_keys()]),
        "valueRanges": repr(
            [(db.get_value_freq(s), db.get_value_lower_bound(s), db.get_value_upper_bound(s)) for s in range(3)]
        ),
        "values": digest(
            sorted((paths[n], db.get_doclength(n), [d.get_value(s) for s in range(3)]) for n, d in documents.items())
        ),
        "terms": digest(
            [(each.term, each.termfreq, db.get_collection_freq(each.term), postings(each.term)) for each in db.allterms()]
        ),
    }


def indexes_in(archive, name):
    indexes = [item for item in items_in(archive) if item.mimetype.endswith("+xapian")]
    return {item.path: describe(item, f"{name}-{at}") for at, item in enumerate(indexes)}


pack = Archive(pack_file)
language = pack.get_metadata("Language").decode().split(",")[0]
with Creator(folder / "whole.zim").config_indexing(True, language).config_compression(Compression.none) as creator:
    for item in items_in(pack):
        if item.mimetype.startswith("text/html") and item.path != "postil-contents":
            creator.add_item(Article(item))

print()
print(json.dumps({"ours": indexes_in(pack, "ours"), "whole": indexes_in(Archive(folder / "whole.zim"), "whole")}))
