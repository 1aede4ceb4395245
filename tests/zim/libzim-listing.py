"""Prints what libzim reads in an archive, in the form of `postil zim ls --json --hash`."""
import hashlib
import json
import sys

from libzim.reader import Archive

archive = Archive(sys.argv[1].replace(".zimaa", ".zim"))
for index in range(archive.entry_count):
    entry = archive._get_entry_by_id(index)
    line = {"path": entry.path, "title": entry.title}
    if entry.is_redirect:
        line["redirect"] = entry.get_redirect_entry().path
    else:
        item = entry.get_item()
        line.update(mimeType=item.mimetype, size=item.size, sha256=hashlib.sha256(item.content).hexdigest())
    print(json.dumps(line))
