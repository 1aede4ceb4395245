import { picture, writeArchive } from '../support/archives';

const page = (title: string, body: string) =>
  `<!doctype html><html lang="en"><head><title>${title}</title></head><body><h1>${title}</h1>${body}</body></html>`;

/** A small archive whose facts are each in one place. */
export const writeRivers = (file: string, title = 'Rivers') =>
  writeArchive(
    file,
    [
      {
        path: 'Nile',
        title: 'Nile',
        content: page(
          'Nile',
          `<p>The Nile is a river that flows north through Africa to the sea.<sup>[1]</sup> It is about 6,650 km long.</p>
          <h2 id="Sources">Sources</h2><p>The White Nile rises in the lakes of central Africa. The Blue Nile begins at Lake Tana in Ethiopia.</p>
          <h2 id="Floods">Floods</h2><p>Every summer the river flooded and left black silt on the fields. The Aswan dam ended the floods in 1970.</p>
          <h2 id="Wildlife">Wildlife</h2><p>Crocodiles bask on its banks, and perch swim in the deeper pools of the river.</p>
          <h3>Birds</h3><p>The ibis was sacred to the people who lived along the lower valley.</p>
          <p>See the <a href="Amazon_River">Amazon</a>, <a href="https://example.org/nile">elsewhere</a>.<img src="map.png" alt="Map"></p>
          <h2>References</h2><ol class="references"><li>A Gazetteer of Crocodiles, 1901.</li></ol>`,
        ),
      },
      {
        path: 'Amazon_River',
        title: 'Amazon River',
        content: page(
          'Amazon River',
          `<p>The Amazon River carries more water than any other river on Earth. Francisco de Orellana sailed down it in 1542.</p>
          <h2>Wildlife</h2><p>Pink dolphins hunt piranhas in the flooded forest during the wet season.</p>
          <h2>Mouth</h2><p>It reaches the Atlantic Ocean near the island of Marajó, where it is 330 km wide.</p>`,
        ),
      },
      { path: 'Amazonas', title: 'Amazonas', redirect: 'Amazon_River' },
      {
        path: 'Danube',
        title: 'Danube',
        content: page(
          'Danube',
          '<p>The Danube is a river that passes through Vienna, Budapest and Belgrade.</p>',
        ),
      },
      {
        path: '長江',
        title: '長江',
        content: page('長江', '<p>長江は中国で最も長い川である。上海の近くで東シナ海に注ぐ。</p>'),
      },
      {
        path: 'دجلة',
        title: 'دجلة',
        content: page(
          'دجلة',
          '<p>ينبع نهر دجلة من جبال طوروس. ويمر النهر بمدينة بغداد قبل أن يلتقي بالفرات.</p>',
        ),
      },
      { path: 'map.png', mimeType: 'image/png', content: picture(16, 16) },
    ],
    { metadata: { Title: title } },
  );
