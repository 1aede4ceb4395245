"""Reads {"language", "pages": [[title, text]], ...} and writes FOLDER/fulltext and FOLDER/title with Xapian.

Its options stand for the ways in which libzim has used Xapian: "pairs", "stopWords", "keepsAccents", and "stemmer"
for one that is not the language's own. It prints Xapian's first 10 hits for each of "queries".
"""
import json, sys, unicodedata
import xapian

folder, job = sys.argv[1], json.load(sys.stdin)
stop_words = job.get("stopWords", [])
stopper = xapian.SimpleStopper()
for word in stop_words:
    stopper.add(word)
stemmer = xapian.Stem(job.get("stemmer", "none"))


def unaccent(text):
    letters = unicodedata.normalize("NFD", text.lower())
    return unicodedata.normalize("NFC", "".join(c for c in letters if unicodedata.category(c)[0] != "M"))


def write(kind, fill):
    database = xapian.WritableDatabase(f"{folder}/{kind}.tmp", xapian.DB_CREATE_OR_OVERWRITE | xapian.DB_NO_TERMLIST)
    database.set_metadata("language", job["language"])
    database.set_metadata("stopwords", "\n".join(stop_words))
    database.set_metadata("valuesmap", "title:0;targetPath:1" if kind == "title" else "title:0")
    for number, (title, text) in enumerate(job["pages"]):
        document, terms = xapian.Document(), xapian.TermGenerator()
        terms.set_document(document)
        terms.set_stemmer(stemmer)
        terms.set_flags(terms.FLAG_CJK_NGRAM if job.get("pairs") else 0)
        document.set_data(f"C/{number}")
        fill(document, terms, number, title, text)
        database.add_document(document)
    database.commit()
    database.compact(f"{folder}/{kind}", xapian.DBCOMPACT_SINGLE_FILE | xapian.Compactor.FULL)


def fill_text(document, terms, number, title, text):
    prepare = str if job.get("keepsAccents") else unaccent
    terms.set_stemming_strategy(terms.STEM_ALL if "stemmer" in job else terms.STEM_NONE)
    terms.set_stopper(stopper)
    terms.set_stopper_strategy(terms.STOP_ALL)
    document.add_value(0, prepare(title))
    terms.index_text_without_positions(prepare(f"{title} {text}"))


def fill_title(document, terms, number, title, text):
    document.add_value(0, title)
    document.add_value(1, str(number))
    terms.index_text("0posanchor " + unaccent(title))


def search(words, excluded="", match="all"):
    parser = xapian.QueryParser()
    parser.set_stemmer(stemmer)
    parser.set_stemming_strategy(parser.STEM_ALL)
    parser.set_stopper(stopper)
    parser.set_default_op(xapian.Query.OP_AND if match == "all" else xapian.Query.OP_OR)
    wanted, unwanted = (parser.parse_query(unaccent(text), parser.FLAG_CJK_NGRAM) for text in (words, excluded))
    enquire = xapian.Enquire(xapian.Database(f"{folder}/fulltext"))
    enquire.set_query(xapian.Query(xapian.Query.OP_AND_NOT, wanted, unwanted))
    found = enquire.get_mset(0, 10, len(job["pages"]))
    return {"paths": [str(hit.docid - 1) for hit in found], "total": found.get_matches_estimated()}


write("fulltext", fill_text)
write("title", fill_title)
print(json.dumps([search(**query) for query in job.get("queries", [])]))
