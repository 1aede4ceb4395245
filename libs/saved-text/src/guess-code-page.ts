import chardet from 'chardet';
import iconv from 'iconv-lite';

const WESTERN = 'áàâãäåæçéèêëíïñóôõöøúüß’';

/** What spreadsheets save in, likeliest first, each with the letters that are most common in its names, and a space between languages. */
const COMMON_LETTERS: Record<string, string> = {
  'windows-1252': WESTERN,
  'windows-1250': 'áäéíóôúýčďěľňřšťůž óąćęłńśźż áéíóöúüőű âîăşţ ćčđšž',
  'windows-1254': 'âçğıi̇öşü’',
  'windows-1257': 'äõöüāąčēėęģīįķļņšūųž’',
  'windows-1251': 'авдеиійклмнорстяь',
  'windows-1253': 'άέήίαγεηικλμνοπρςστυωόύώ',
  'windows-1256': 'أابةحدرسعفلمنهوي',
  'windows-1255': 'אבדהוחילםמןנרשת',
  'windows-874': 'กงชดทนพมยรลวสอะัาิีุเ่้์',
  'windows-1258': 'àáâăêíóôơùúưđ\u0300\u0301\u0303\u0309\u0323',
  gb18030: '姓名王李张刘陈杨黄赵周吴徐孙马朱胡林伟芳娜敏静丽明华小文',
  big5: '姓名陳林黃張李王吳劉蔡楊許鄭謝志明文怡婷雅美',
  shift_jis: '氏名前田中山本藤佐木井子郎川野村高橋鈴太花美',
  'euc-kr': '이름김박최정강조윤장민지수서현준영우진은',
  macintosh: WESTERN,
  cp850: WESTERN,
};
/** With thousands of characters, few of any text are on a short list. */
const MULTI_BYTE = new Set(['gb18030', 'big5', 'shift_jis', 'euc-kr']);
const MULTI_BYTE_ALLOWANCE = 0.3;
const DETECTOR_WEIGHT = 0.1;
/** What a later place in the list costs, so that a near tie goes to the likelier one. */
const PLACE_COST = 0.015;
const SAMPLE_BYTES = 16_000;

/** What text looks like in the wrong code page. */
const GARBLED = [
  /[^\p{L}\p{M}\p{ASCII}’‘“”„«»–—°№·・…\s]/u,
  /\p{sc=Latin}(?!\p{sc=Latin})\p{L}|(?!\p{sc=Latin})\p{L}\p{sc=Latin}/u,
  /\p{Ll}(?![A-Z])\p{Lu}|\p{L}[‘“”„«»–—°№…]\p{L}/u,
  /(?:(?![a-zA-Z])\p{sc=Latin}){4}|^(?:(?![a-zA-Z])\p{sc=Latin}){2,}$/u,
  /^\p{M}|[\uff61-\uff9f]|[ςםןץףךة]\p{L}/u,
];

function plausibility(text: string, common: string): number {
  const words = text.split(/[\s,;|"]+/).filter((word) => /\P{ASCII}/u.test(word));
  const letters =
    words
      .join('')
      .toLowerCase()
      .match(/\P{ASCII}/gu) ?? [];
  if (letters.length === 0) return 0;
  const garbled = words.filter((word) => GARBLED.some((pattern) => pattern.test(word)));
  const familiar = common
    .split(' ')
    .map((language) => letters.filter((letter) => language.includes(letter)).length);
  return Math.max(...familiar) / letters.length - (2 * garbled.length) / words.length;
}

/** Detectors know running prose, and a roster is thirty names: they read Spanish ones as Hungarian, or Hungarian as Portuguese. */
export function guessCodePage(bytes: Buffer): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const detected = new Map(
    chardet.analyse(sample).map(({ name, confidence }) => [name.toLowerCase(), confidence / 100]),
  );
  const scored = Object.entries(COMMON_LETTERS).map(([name, common], place) => {
    const text = iconv.decode(sample, name);
    const hints = MULTI_BYTE.has(name)
      ? MULTI_BYTE_ALLOWANCE + DETECTOR_WEIGHT * (detected.get(name) ?? 0)
      : 0;
    return { name, score: plausibility(text, common) + hints - PLACE_COST * place };
  });
  return scored.reduce((best, each) => (each.score > best.score ? each : best)).name;
}
