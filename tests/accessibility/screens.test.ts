import { writeNotes } from '../e2e/class/seed-class';
import type { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { Admin } from '../mirror/admin';
import { type Publisher, startPublisher } from '../mirror/publisher';
import { BOOK, temporaryFolder } from '../support/archives';
import { describeWithBrowser, shownFrame } from '../support/browser';
import { PASSWORD } from '../support/server';
import { axeFindings, cutOffControls, setTheme, smallTargets, type Theme } from './checks';
import { adminTour, guestTour, learnerTour, memberTour, offlineTour, readerTour, type Scene } from './tours';
import { Visitor } from './visitor';

const HEIGHTS: Record<number, number> = { 360: 740, 768: 1024 };
const THEMES: Theme[] = ['contrast', 'paper', 'dark'];

/** French runs longest, so it gets the narrowest screen. POSTIL_TOURS=ar:768,es:1280 takes others. */
const TOURS = (process.env.POSTIL_TOURS ?? 'en:1280,fr:360').split(',').map((tour) => {
  const [language, width] = tour.split(':');
  return { language, width: Number(width) };
});

describeWithBrowser('every screen', () => {
  const stage = useStage({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  const folder = temporaryFolder();
  let publisher: Publisher;
  let scene: Scene;
  afterAll(() => publisher?.close());

  beforeAll(async () => {
    const { server } = stage;
    const [admin, classmate] = [await server.login('admin'), await server.register('amina')];
    const groupId = await server.createGroup(admin, [classmate], BOOK.work);
    const readingList = [{ path: 'Estuary' }];
    const { id: classId, assignments } = await server.call('POST', '/api/classes', admin, {
      name: 'Year 7',
      work: BOOK.work,
      readingList,
    });
    const roster = Buffer.from('Name,Username\nLeila Haddad,\nAmina Diallo,amina');
    await server.call('POST', `/api/classes/${classId}/roster`, admin, roster);
    const assignment = `/api/classes/${classId}/assignments/${assignments[0].id}`;
    await server.call('PATCH', assignment, admin, {
      prompt: 'Why is it salty?',
      due: '2020-03-15T09:00:00Z',
    });
    await server.call('PUT', `${assignment}/learners/${classmate.id}/feedback`, admin, {
      mark: 'B',
      feedback: 'Say more.',
    });
    scene = {
      groupId,
      classId,
      invitation: await server.invite(groupId, admin),
      classmate: classmate.username,
    };
    publisher = await startPublisher(folder);
    await Promise.all(
      ['birds_en_all_2026-01', 'stars_en_all_2026-01'].map((name) => publisher.publish(name)),
    );
    const mirror = new Admin(server, admin);
    await mirror.call('POST', 'catalogues', { url: publisher.url, title: 'Town library' });
    await mirror.until(await mirror.queue(publisher.files.url('birds_en_all_2026-01.zim')), {
      state: 'done',
    });
    const note = (exact: string, value: string) => ({
      type: 'Annotation',
      id: `urn:note:${exact.replace(/\W/g, '')}`,
      body: [
        { type: 'TextualBody', value },
        { type: 'TextualBody', purpose: 'tagging', value: 'exam' },
      ],
      target: { source: `zim://${BOOK.work}/River`, selector: { type: 'TextQuoteSelector', exact } },
    });
    await server.call('POST', `/api/annotations/${BOOK.work}/import?layer=${groupId}`, classmate, [
      note('melting snow', 'Which hills?'),
    ]);
    await server.call('POST', `/api/annotations/${BOOK.work}/import?layer=${groupId}`, admin, [
      note('half a continent', 'The **Amazon**, for one.'),
      note('a passage that this edition dropped', 'Where did it go?'),
    ]);
    const target = {
      work: BOOK.work,
      path: 'River',
      quote: { exact: 'melting snow', prefix: '', suffix: '' },
    };
    await writeNotes(server, groupId, classmate, [
      { kind: 'highlight', target, question: true, note: 'Always?' },
    ]);
  });

  async function inspect(device: Device, name: string, everyTheme: boolean) {
    const { page } = device;
    const language = await page.locator('html').getAttribute('lang');
    const overflow = await device.look(`${language}-${name}`).then(
      () => [],
      () => ['sticks out sideways'],
    );
    const documents = [page.mainFrame(), ...(name === 'reader' ? [await shownFrame(page)] : [])];
    const axe = async (rules: 'colors' | 'structure') =>
      (await Promise.all(documents.map((each) => axeFindings(each, rules)))).flat();
    const findings = [
      ...overflow,
      ...(await axe('structure')),
      ...(await cutOffControls(device)),
      ...(device.isPhone ? await smallTargets(device) : []),
    ];
    const checked = new Set<string>();
    for (const theme of everyTheme ? THEMES : []) {
      const colors = await setTheme(device, theme);
      // Two themes may differ in the article alone.
      if (checked.has(colors) && documents.length === 1) continue;
      checked.add(colors);
      findings.push(...(await axe('colors')).map((finding) => `${theme}: ${finding}`));
    }
    return findings.map((finding) => `${name}: ${finding}`);
  }

  test.each(TOURS)(
    'in $language at $width px passes axe, fits the screen and has room for a finger',
    async ({ language, width }) => {
      const isTouch = width < 1280;
      const findings: string[] = [];
      async function arrive() {
        const device = await stage.device({
          viewport: { width, height: HEIGHTS[width] ?? 800 },
          hasTouch: isTouch,
          isMobile: isTouch,
          locale: language,
          reducedMotion: 'reduce',
        });
        return new Visitor(device, language, async (name) => {
          findings.push(...(await inspect(device, name, language === 'en')));
        });
      }
      const visitor = await arrive();
      const { device } = visitor;
      await device.goto('/');
      await device.page.locator(`html[lang=${language}] .archive-card`).first().waitFor();
      const { code } = await stage.server.call(
        'POST',
        '/api/auth/pairing',
        await stage.server.login('amina'),
        {},
      );
      await guestTour(visitor, scene, code);

      await visitor.open('/sign-in');
      await visitor.signIn('admin');
      await readerTour(visitor);
      await memberTour(visitor, scene);
      await adminTour(visitor);
      await offlineTour(visitor);

      // The top bar has least room where the sections first move into it.
      await device.page.setViewportSize({ width: 800, height: 800 });
      await device.look(`${language}-reader-bar`);
      await visitor.open('/notebook');
      const hiddenWidth = await device.page
        .locator('.sections')
        .evaluate((bar) => bar.scrollWidth - bar.clientWidth);
      if (hiddenWidth > 0) findings.push('the top bar hides a section');

      const learner = await arrive();
      await learner.device.goto('/sign-in');
      await learner.signIn(scene.classmate);
      await learnerTour(learner, scene);
      expect(findings).toEqual([]);
    },
    600_000,
  );
});
