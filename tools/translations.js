// npm run translations               says what each catalogue lacks
// npm run translations -- CODE...    also lists it in that catalogue, to be filled in, and drops what is unused
import { catalogueCodes, faultOf, readCatalogue, writeCatalogue } from './i18n/catalogues.js';
import { extractMessages } from './i18n/extract.js';

const toUpdate = process.argv.slice(2);
const unknown = toUpdate.find((code) => !/^[a-z]{2,3}$/.test(code));
if (unknown) {
  console.error(`"${unknown}" is not a language code, such as fr or sw.`);
  process.exit(2);
}

const { screens, errors } = extractMessages();
for (const code of toUpdate) {
  const known = catalogueCodes().includes(code) ? readCatalogue(code) : {};
  writeCatalogue(code, Object.fromEntries([...screens, ...errors].map((text) => [text, known[text] ?? ''])));
}
for (const code of catalogueCodes()) {
  const catalogue = readCatalogue(code);
  const done = (texts) => `${texts.filter((text) => catalogue[text]).length} of ${texts.length}`;
  console.log(`${code}: ${done(screens)} texts on screens, ${done(errors)} error messages`);
  for (const [source, translation] of Object.entries(catalogue)) {
    const fault = translation && faultOf(source, translation, code);
    if (!fault) continue;
    console.error(`  The translation of "${source}" ${fault}.`);
    process.exitCode = 1;
  }
}
