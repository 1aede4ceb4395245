import { execFileSync } from 'node:child_process';
import { loadStemmer } from '../../libs/xapian/src/language/stemmers';
import { unaccent } from '../../libs/xapian/src/language/words';
import { temporaryFolder } from '../support/archives';
import { PYTHON } from '../support/zim-tools';
import { describeWithXapian, type Job, makeArchive, openBytes } from './made-index';

const folder = temporaryFolder();

async function indexed(job: Job) {
  const { bytes, answers } = await makeArchive(folder, job);
  const opened = await openBytes(bytes);
  const [text, titles] = [await opened.text(), await opened.titles()];
  return {
    text,
    answers,
    find: async (words: string, excluded?: string) =>
      (await text.search({ words, excluded })).hits.map(({ title }) => title),
    suggest: async (typed: string) => (await titles.suggest(typed)).map(({ title }) => title),
  };
}

const EAST: Job['pages'] = [
  ['北京大学', '北京大学位于北京。使用Python编写。'],
  ['南京', '南京大学在长江边，北方的京剧也有名。'],
  ['ひらがな', '東京でガラスを買いました。'],
  ['서울특별시', '이 강은 서울을 지나 바다로 간다.'],
  ['แม่น้ำโขง', 'ไหลลงสู่ทะเล'],
];

const SENTENCES = {
  ara: ['arabic', 'والمكتبات يكتبون الأنهار'],
  cat: ['catalan', 'biblioteques cantàvem ràpidament'],
  dan: ['danish', 'bibliotekerne hurtigste'],
  deu: ['german', 'Häusern größeren aufeinanderfolgenden'],
  eng: ['english', "generously running dying skies ray's"],
  eus: ['basque', 'liburutegietan etxeetako'],
  fin: ['finnish', 'kirjastoissa taloissamme'],
  fra: ['french', 'rivières continuellement chantaient'],
  gle: ['irish', 'leabharlanna teicneolaíochta'],
  hun: ['hungarian', 'könyvtárakban házaitok'],
  hye: ['armenian', 'գրադարաններում գետերի'],
  ind: ['indonesian', 'perpustakaan membacakannya'],
  ita: ['italian', 'biblioteche cantavano'],
  lit: ['lithuanian', 'bibliotekose namuose'],
  nep: ['nepali', 'पुस्तकालयहरूमा घरबाट'],
  nld: ['dutch', 'bibliotheken fosfaten mogelijkheden'],
  nob: ['norwegian', 'bibliotekene raskeste'],
  por: ['portuguese', 'bibliotecas cantavam rapidamente'],
  ron: ['romanian', 'bibliotecilor cântau'],
  rus: ['russian', 'библиотеками красивейший ёлки'],
  spa: ['spanish', 'bibliotecas cantábamos exploración'],
  swe: ['swedish', 'bibliotekens snabbaste'],
  tam: ['tamil', 'நூலகங்களில் மரங்கள் அவர்களுக்கு'],
  tur: ['turkish', 'kütüphanelerde kitaplarımızdan'],
};

describeWithXapian('languages in an index', () => {
  test('each stemmer cuts as that of Xapian does', async () => {
    const cases = Object.entries(SENTENCES).flatMap(([code, [name, text]]) =>
      unaccent(text!)
        .split(' ')
        .map((word) => ({ code, name, word })),
    );
    const script = `import json, sys, xapian
print(json.dumps([c["code"] + " " + xapian.Stem(c["name"])(c["word"]).decode() for c in json.load(sys.stdin)]))`;
    const theirs = execFileSync(PYTHON, ['-c', script], { input: JSON.stringify(cases), encoding: 'utf8' });
    const ours = cases.map(async ({ code, word }) => `${code} ${(await loadStemmer(code))(word)}`);
    expect(await Promise.all(ours)).toEqual(JSON.parse(theirs));
  });

  test.each([true, false])('words inside a sentence are found, with pairs indexed: %s', async (pairs) => {
    const { text, find, suggest } = await indexed({ language: 'zho', pages: EAST, pairs });
    expect(await find('北京')).toEqual(['北京大学']);
    expect((await find('大学')).sort()).toEqual(['北京大学', '南京']);
    expect(await find('大学', '北京大学')).toEqual(['南京']);
    expect(await find('江')).toEqual(['南京']);
    expect(await find('用python')).toEqual(['北京大学']);
    expect(await find('ガラス 東京')).toEqual(['ひらがな']);
    expect(await find('서울 바다')).toEqual(['서울특별시']);
    expect(await find('ทะเล')).toEqual(['แม่น้ำโขง']);
    expect(await find('上海')).toEqual([]);
    expect(await suggest('大学')).toEqual(['北京大学']);
    expect(await suggest('らが')).toEqual(['ひらがな']);
    expect(await suggest('서울')).toEqual(['서울특별시']);
    expect(await suggest('โขง')).toEqual(['แม่น้ำโขง']);
    const covered = await Promise.all([undefined, '北京', '서울', 'ทะเล'].map((words) => text.covers(words)));
    expect(covered).toEqual([pairs, pairs, true, false]);
  });

  test('Turkish i and ı match in every case', async () => {
    const { find, suggest } = await indexed({
      language: 'tur',
      stemmer: 'tr',
      pages: [
        ['Işık', 'Hızlı gider.'],
        ['Lamba', 'Odaya ışık verir.'],
        ['İzmir', "IŞIK VE DENİZ. Ankara'nın batısında."],
      ],
    });
    for (const word of ['ışık', 'Işık', 'IŞIK', 'isik'])
      expect((await find(word)).sort()).toEqual(['Işık', 'Lamba', 'İzmir']);
    for (const word of ['İZMİR', 'izmir', 'IZMIR', 'Ankara’nın']) expect(await find(word)).toEqual(['İzmir']);
    expect([await suggest('ış'), await suggest('İz')]).toEqual([['Işık'], ['İzmir']]);
  });

  test('Persian matches on either keyboard, whichever the page was written on', async () => {
    const { find } = await indexed({
      language: 'fas',
      pages: [
        ['الف', 'کتاب‌ها در شیراز، سال ۱۳۵۷'],
        ['ب', 'كتاب‌ها در شيراز، سال 1357'],
      ],
    });
    for (const words of ['شیراز', 'شيراز', 'شيـراز', 'كتابها', 'کتاب‌ها', '١٣٥٧', '1357'])
      expect((await find(words)).sort()).toEqual(['الف', 'ب']);
  });

  test('stop words are passed over, and words are cut as Xapian cuts them', async () => {
    const { text, find, suggest } = await indexed({
      language: 'en',
      stemmer: 'en',
      stopWords: ['the', 'there', 'of'],
      pages: [
        ['The Rivers of Łódź', 'There a river may flow, by the theme park.'],
        ['Code', 'C++ and C# give 3.14 for R&B, and don’t use snake_case.'],
        ['Letter', 'C and R and B, 3 or 14.'],
      ],
    });
    expect(await find('the flowing of river')).toEqual(['The Rivers of Łódź']);
    expect(await find('lodz')).toEqual(['The Rivers of Łódź']);
    expect(await find('the')).toEqual([]);
    expect(await text.correct('there rivr')).toBe('there river');
    for (const word of ['c++', 'C#', '3.14', 'r&b', "don't", 'snake_case'])
      expect(await find(word)).toEqual(['Code']);
    for (const typed of ['the', 'rivers of', 'the riv', 'lod'])
      expect(await suggest(typed)).toEqual(['The Rivers of Łódź']);
  });

  test('a title is found by a word that is joined to another, and by its signs alone', async () => {
    const names = ['Cycle de l’eau', 'Eau', "Einstein's theory", 'array_map', 'Array map list', '!!!'];
    const { suggest } = await indexed({ language: 'fra', pages: names.map((title) => [title, 'texte']) });
    expect(await suggest('eau')).toEqual(['Eau', 'Cycle de l’eau']);
    expect(await suggest("l'ea")).toEqual(['Cycle de l’eau']);
    expect(await suggest('einstein theo')).toEqual(["Einstein's theory"]);
    expect(await suggest('array_m')).toEqual(['array_map', 'Array map list']);
    expect([await suggest('!!'), await suggest(' ')]).toEqual([['!!!'], []]);
  });

  test('accents that a scraper left on are matched, and a correction has its accents', async () => {
    const pages: Job['pages'] = [['Eau', 'Les rivières coulent.']];
    const kept = await indexed({ language: 'fra', stemmer: 'fr', keepsAccents: true, pages });
    expect(await kept.find('Rivière')).toEqual(['Eau']);
    const { text } = await indexed({ language: 'fra', stemmer: 'fr', pages });
    expect(await text.correct('rivvieres')).toBe('rivières');
  });

  test('an index with stems that we cannot make says so, and is searched by beginnings', async () => {
    const pages: Job['pages'] = [['Biblioteka miasta', 'Rzeka.']];
    // The Italian stemmer stands in for Xapian 2's Polish one: it too takes off these endings.
    const later = await indexed({ language: 'pol', stemmer: 'it', pages });
    expect([await later.text.covers(), await later.find('rzekami')]).toEqual([false, ['Biblioteka miasta']]);
    const plain = await indexed({ language: 'pol', pages });
    expect([await plain.text.covers(), await plain.find('rzekami')]).toEqual([true, []]);
    const spanish = await indexed({ language: 'spa', stemmer: 'es', pages: [['Mar', 'explorar']] });
    expect(await spanish.find('exploración')).toEqual(['Mar']);
  });
});
