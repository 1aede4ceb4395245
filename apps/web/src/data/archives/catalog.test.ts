import '../testing/browser';
import { hitPlace } from '../addresses/hit-address';
import { hrefOfPlace } from '../addresses/place-address';
import { readerAddressOf, readerHref } from '../addresses/reader-address';
import { addressOfVisit } from '../addresses/visit-address';
import { classesOf, keepClasses, refreshClasses } from '../class-list';
import { gate, server } from '../testing/browser';
import {
  edition,
  enter,
  eventually,
  groupDetails,
  PAGE,
  serveLibrary,
  storeRecord,
  WORK,
} from '../testing/samples';
import {
  editionFor,
  findArchive,
  knownArchives,
  openArchive,
  refreshLibrary,
  rememberEdition,
  stayWith,
} from './catalog';
import { myHandouts, refreshHandouts } from './handout-list';
import { groupEdition, refreshPin } from './pinned-edition';

const OLD = edition('bees_2025', { date: '2025-01-01' });
const NEW = edition('bees_2026');
const names = () => knownArchives().map(({ name }) => name);

/** Holds back the answer to the next request. Later ones get `next` at once. */
function overtake(route: string, first: unknown, next: unknown) {
  const [asked, answer] = [gate(), gate()];
  server.routes[route] = () => {
    server.routes[route] = () => next;
    asked.open();
    return answer.then(() => first);
  };
  return { asked, answer };
}

function servePages() {
  for (const path of ['Honey', 'Wax'])
    server.routes[`GET api/library/${NEW.name}/document/${path}`] = ({ response }) => {
      const headers = {
        'X-Postil-Path': path,
        'X-Postil-Document': '{"kind":"page"}',
        'Content-Type': 'text/html',
      };
      return response.writeHead(200, headers).end(`<p>${path}</p>`);
    };
}

describe('editions', () => {
  test('a work opens on the device, else newest, else fullest; one that is held back comes last', async () => {
    const held = edition('bees_2027', { date: '2027-01-01', held: true });
    await serveLibrary([OLD, held, edition('bees_mini', { sizeBytes: 1 }), NEW]);
    const opened = (name: string) => findArchive(knownArchives(), name)?.name;
    expect([WORK, OLD.id, held.name, 'ants'].map(opened)).toEqual([NEW.name, OLD.name, held.name, undefined]);
    await storeRecord(OLD, (await enter()).account!.id);
    expect(opened(WORK)).toBe(OLD.name);
    await enter();
    expect(opened(WORK)).toBe(NEW.name);
  });

  test('notes and visits follow a switch, unless their reader chose to stay or a group has a pin', async () => {
    await enter();
    const visit = { ...PAGE, archive: OLD.name, title: '', position: 0 };
    const opened = () => [editionFor(WORK)?.name, addressOfVisit(visit)?.archive];
    await serveLibrary([OLD, { ...NEW, held: true }]);
    rememberEdition(OLD);
    expect(opened()).toEqual([OLD.name, OLD.name]);
    await serveLibrary([OLD, NEW]);
    expect(opened()).toEqual([NEW.name, NEW.name]);
    stayWith(OLD);
    expect(opened()).toEqual([OLD.name, OLD.name]);
    rememberEdition(NEW);
    expect(opened()).toEqual([NEW.name, NEW.name]);

    server.routes['GET api/pins'] = () => ({ class: OLD.name });
    await refreshLibrary();
    delete server.routes['GET api/pins'];
    expect(opened()).toEqual([NEW.name, OLD.name]);
    expect(['class/ben/1', 'club/ben/1'].map((mark) => hrefOfPlace(PAGE, mark))).toEqual([
      '/read/bees_2025/Honey?mark=class%2Fben%2F1',
      '/read/bees_2026/Honey?mark=club%2Fben%2F1',
    ]);
    await enter();
    expect(opened()).toEqual([NEW.name, NEW.name]);
  });

  test('the name of a deleted edition opens the current one, with no server too', async () => {
    const profile = await enter();
    await serveLibrary([NEW]);
    server.isDown = true;
    expect((await openArchive('bees_maxi_2019-03', profile))?.summary).toEqual(NEW);
    await expect(openArchive('ants_2019-03', profile)).rejects.toThrow('cannot be reached');
  });

  test('a group’s pinned edition holds with no server', async () => {
    const { api } = await enter();
    await serveLibrary([OLD, NEW]);
    server.routes['GET api/layers/pinned/pin'] = () => ({ archive: OLD.name });
    await refreshPin(api, 'pinned');
    server.isDown = true;
    await refreshPin(api, 'pinned');
    expect([groupEdition('pinned', WORK), groupEdition('other', WORK)]).toEqual([OLD.name, NEW.name]);
  });

  test('a visit from another device opens in a whole edition, and in a pack only when there is no other', async () => {
    const visit = { ...PAGE, archive: 'gone', title: '', position: 0 };
    await storeRecord(edition('bees_pack', { flavour: 'pack' }), (await enter()).account!.id);
    await serveLibrary([OLD, NEW]);
    expect(addressOfVisit({ ...visit, archive: OLD.name })?.archive).toBe(NEW.name);
    expect(addressOfVisit(visit)?.archive).toBe(NEW.name);
    await serveLibrary([]);
    expect([addressOfVisit(visit)?.archive, addressOfVisit({ ...visit, work: 'ants' })]).toEqual([
      'bees_pack',
      undefined,
    ]);
  });
});

describe('the library', () => {
  test('stays as last seen with no server, and each person’s handouts are theirs alone', async () => {
    await enter();
    await serveLibrary([NEW], [{ archive: edition('handout') }]);
    server.isDown = true;
    await expect(refreshLibrary()).rejects.toThrow('cannot be reached');
    expect(names()).toEqual([NEW.name, 'handout']);
    await enter();
    expect(names()).toEqual([NEW.name]);
  });

  test('is asked again for an archive that is not known yet', async () => {
    const profile = await enter();
    await serveLibrary([]);
    expect(await openArchive(NEW.name, profile)).toBeNull();
    server.routes['GET api/library'] = () => ({ archives: [NEW], problems: [] });
    expect((await openArchive(NEW.name, profile))?.summary).toEqual(NEW);
  });
});

test.each([
  ['library', refreshLibrary, { archives: [] }, { archives: [NEW] }, () => knownArchives()],
  ['handouts', refreshHandouts, { handouts: [] }, { handouts: [{ archive: NEW }] }, myHandouts],
  [
    'classes',
    refreshClasses,
    { classes: [] },
    { classes: [{ assignments: [] }] },
    (profile) => classesOf(profile).get().list!.classes,
  ],
])(
  'an old answer about the %s does not replace a newer one',
  async (route, refresh: any, before, after, shown) => {
    const profile = await enter();
    await serveLibrary([]);
    const { asked, answer } = overtake(`GET api/${route}`, before, after);
    const slow = refresh(profile);
    await asked;
    await refresh(profile);
    answer.open();
    await slow;
    expect(shown(profile)).toHaveLength(1);
  },
);

describe('classes', () => {
  const classWith = (...paths: string[]) => ({
    classes: [
      {
        id: 'class',
        role: 'learner',
        layers: [groupDetails()],
        groups: [],
        assignments: [{ work: WORK, paths }],
      },
    ],
  });
  async function assign(profile, ...paths: string[]) {
    server.routes['GET api/classes'] = () => classWith(...paths);
    await refreshClasses(profile);
    await eventually(() => expect(classesOf(profile).get().notKept).toBeDefined());
    return classesOf(profile).get().notKept;
  }
  beforeEach(async () => {
    servePages();
    await serveLibrary([NEW]);
  });

  test('an assignment and all its pages open after a restart with no server, for their reader only', async () => {
    const before = await enter();
    expect(await assign(before, 'Honey', 'Missing')).toBe(1);
    await before.pages.trim(0);
    server.isDown = true;
    const [stranger, profile] = [await enter(), await enter(before.account)];
    const stops = [stranger, profile].map(keepClasses);
    await eventually(() =>
      expect([stranger, profile].filter((each) => classesOf(each).get().error)).toHaveLength(2),
    );
    stops.forEach((stop) => stop());
    expect([classesOf(profile).get().list, classesOf(stranger).get().list]).toEqual([
      classWith('Honey', 'Missing'),
      undefined,
    ]);
    expect(await (await openArchive(WORK, profile))!.read('Honey')).toMatchObject({ path: 'Honey' });
  });

  test('a reading list that an earlier release saved shows as assignments with no server', async () => {
    const profile = await enter();
    const reading = { work: WORK, path: 'Honey', title: 'Honey' };
    const layer = groupDetails();
    await profile.workspace.store.setValue('classes', {
      classes: [{ layers: [layer], readingList: [reading] }],
    });
    server.isDown = true;
    const stop = keepClasses(profile);
    await eventually(() => expect(classesOf(profile).get().error).toBeDefined());
    stop();
    expect(classesOf(profile).get().list!.classes).toMatchObject([
      { groups: [], assignments: [{ ...reading, paths: ['Honey'], layerId: layer.id }] },
    ]);
  });

  test('an article that leaves the list is no longer kept', async () => {
    const profile = await enter();
    expect([await assign(profile, 'Honey', 'Wax'), await assign(profile, 'Wax')]).toEqual([0, 0]);
    expect([...(await profile.pages.keptGroups())]).toEqual([expect.stringMatching(/Wax$/)]);
  });
});

describe('addresses', () => {
  test.each(['A/50%25 off?', 'C++ #1', 'Мёд/🍯', 'two//slashes', ''])(
    'the path “%s” comes back as it went in',
    (path) => {
      const address = {
        archive: 'corner#&/1',
        path,
        fragment: 'a %b',
        mark: 'x/y',
        person: 'ada',
        find: 'a b',
        near: '1+1&',
      };
      expect(readerAddressOf(`http://school.test${readerHref(address)}`)).toEqual(address);
    },
  );

  test('a typed address may hold a bare percent sign', () => {
    expect(readerAddressOf('http://school.test/read/bees/100%').path).toBe('100%');
  });

  test('a hit opens at the words that matched, and its address can be written when an emoji is cut', () => {
    const snippet = [
      { text: `${'🍯'.repeat(20)} `, match: false },
      { text: 'Swarming', match: true },
    ];
    expect(hitPlace(snippet, 'swarming bees')).toEqual({
      find: 'swarming bees',
      near: `${'🍯'.repeat(14)} Swarming`,
    });
  });
});
