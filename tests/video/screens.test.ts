import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kolibriChannel, vttOf, youtubeCourse } from '../../libs/documents/src/testing/courses';
import { axeFindings, smallTargets } from '../accessibility/checks';
import { chooseFiles } from '../device/steps';
import type { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { standInVoices } from '../e2e/voices';
import { temporaryFolder } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData } from '../support/shared-data';
import { eventually } from '../support/wait';
import { longFilm, SHELF, writeCourse } from './courses';

const SECONDS = 240;
const lines = (line: (number: number) => string) => Array.from({ length: SECONDS / 4 }, (_, at) => line(at));
const said = lines((at) => `On day ${at} the leaf catches more light than it can use.`);
const dit = lines((at) => `Le jour ${at}, la feuille capte plus de lumière qu’il ne lui en faut.`);

const channel = kolibriChannel(1);

const player = (device: Device) =>
  device.page.locator('.video-pane video').evaluate((video: HTMLVideoElement) => ({
    seconds: video.currentTime,
    isPaused: video.paused,
    source: video.src.slice(0, 4),
    held: video.buffered.length ? video.buffered.end(video.buffered.length - 1) - video.buffered.start(0) : 0,
    subtitle: (video.textTracks[0]?.activeCues?.[0] as VTTCue | undefined)?.text,
  }));

/** Waits until it has really played on from there, and pauses it. */
async function playsFrom(device: Device, seconds: number) {
  await eventually(async () => {
    const now = await player(device);
    expect(now).toMatchObject({ isPaused: false });
    expect(now.seconds).toBeGreaterThan(seconds + 0.1);
    expect(now.seconds).toBeLessThan(seconds + 20);
  });
  await device.page.locator('.video-pane video').evaluate((video: HTMLVideoElement) => video.pause());
}

async function seek(device: Device, seconds: number) {
  await device.page.waitForFunction(() => document.querySelector('video')?.readyState);
  await device.page
    .locator('video')
    .evaluate((video: HTMLVideoElement, to) => (video.currentTime = to), seconds);
}

const isOnView = (device: Device) =>
  device.article.evaluate(() => {
    const [lit] = CSS.highlights.get('postil-spoken')!;
    const { top, bottom } = lit.startContainer.parentElement!.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  });

describeWithSharedData('a video course', () =>
  describeWithBrowser('in the reader', () => {
    const files = temporaryFolder();
    const stage = useStage({
      async archives(folder) {
        const course = youtubeCourse({ film: await longFilm(SECONDS, 'webm'), said, dit });
        const broken = youtubeCourse({
          film: Buffer.from('#EXTM3U\n#EXTINF:4,\nhttp://school.test/healthz\n'),
        });
        delete broken['videos/b/video.webm'];
        return [
          await writeCourse(folder, 'botany', course),
          await writeCourse(folder, 'broken', broken),
          await writeCourse(folder, 'channel', channel.entries, 'unknown'),
          SHELF,
        ];
      },
    });

    test('the transcript follows the video, in any language, and a note plays from its moment', async () => {
      const user = await stage.server.register('ada');
      const device = await stage.signedIn(user);
      await device.goto('/read/botany/');
      await device.follow(/^Botany/);
      await device.follow('Leaves', device.article);
      await seek(device, 161);
      await device.expectPainted([said[40]], /spoken/);
      expect(await isOnView(device)).toBe(true);
      await eventually(async () =>
        expect(await player(device)).toMatchObject({ source: 'http', subtitle: said[40] }),
      );
      // Botany was opened, though the video's stub names the other playlist.
      await device.sees('Roots', device.page.getByRole('button', { name: /^Next/ }));

      await device.writeNote('day 41 the leaf', 'Why more?');
      await device.follow('0:00', device.article);
      await playsFrom(device, 0);
      await device.press('Play from 2:44', device.card('Why more?'));
      await playsFrom(device, 164);
      await device.look('video');
      expect(await axeFindings(device.page.mainFrame(), 'structure')).toEqual([]);

      await seek(device, 81);
      await device.field('Language of the subtitles').selectOption({ label: 'French' });
      await device.expectPainted([dit[20]], /spoken/);
      await eventually(async () => expect((await player(device)).subtitle).toBe(dit[20]));
      expect(await isOnView(device)).toBe(true);
      await device.press(/Play from 2:44.+Why more/);
      await playsFrom(device, 164);

      await device.status('All saved');
      await eventually(async () => {
        const { body } = await stage.server.request('GET', '/api/annotations/botany/export', { as: user });
        expect(body.first.items[0].target.selector).toMatchObject([
          { exact: 'day 41 the leaf' },
          { value: 't=164,168' },
        ]);
      });
      await device.navigate('/notebook');
      await device.sees('2:44');
      await device.activate(device.page.getByRole('link', { name: /day 41 the leaf/ }));
      await eventually(async () =>
        expect(await player(device)).toMatchObject({ seconds: 164, isPaused: true }),
      );
    });

    test('printing and reading aloud keep to the language that is shown', async () => {
      const device = await stage.device(PHONE);
      await device.page.addInitScript(standInVoices);
      await device.read('botany', 'index/leaves');
      for (const [label, shown, hidden] of [
        ['French', dit, said],
        ['English', said, dit],
      ] as const) {
        const left = await device.page.evaluate(() => history.state);
        await device.field('Language of the subtitles').selectOption({ label });
        await device.sees(shown[0], device.article);
        await eventually(async () => {
          const printed = await device.page.evaluate(() => {
            for (const type of ['pointerdown', 'beforeprint']) dispatchEvent(new Event(type));
            return [
              ...document
                .querySelector('.print-sheet article')!
                .shadowRoot!.querySelectorAll('section:not([hidden])'),
            ]
              .map((section) => section.textContent)
              .join();
          });
          expect([printed.includes(shown[0]), printed.includes(hidden[0])]).toEqual([true, false]);
        });
        await device.page.evaluate(() => {
          const { spoken, speechSynthesis } = window as any;
          spoken.length = 0;
          speechSynthesis.speak = (utterance) =>
            spoken.push(utterance) && setTimeout(() => utterance.onend());
        });
        await device.press('Outline');
        // As when the frame has yet to say what is on view in the new language.
        await device.page.evaluate((state) => history.replaceState(state, ''), left);
        await device.press('Read aloud');
        await device.page.waitForFunction(
          () => (window as any).spoken.length > 0 && !document.querySelector('.read-aloud'),
        );
        const spoken = await device.page.evaluate(() =>
          (window as any).spoken.map(({ text, voice }) => [text, voice.name]),
        );
        expect(spoken.at(-1)).toEqual([shown.at(-1), label === 'French' ? label : 'local']);
        expect(spoken.filter(([text]) => hidden.includes(text))).toEqual([]);
      }
    });

    test('a phone takes notes at a time on a video with no subtitles', async () => {
      const phone = await stage.device(PHONE);
      await phone.read('botany', 'index/roots');
      for (const [seconds, time, note] of [
        [200, '3:20', 'Root hairs'],
        [30, '0:30', 'The cap'],
      ] as const) {
        await seek(phone, seconds);
        await phone.press(`Note at ${time}`);
        await phone.field('Note').fill(note);
        await phone.look('video-writing');
        await phone.press('Done');
      }
      await phone.look('video-moments');
      expect(await smallTargets(phone)).toEqual([]);
      await phone.reload();
      await phone.press(/Play from 3:20.+Root hairs/);
      await playsFrom(phone, 200);
      expect(await phone.page.locator('.note-card .passage').allInnerTexts()).toEqual(['At 0:30', 'At 3:20']);
      await phone.read('botany', 'index/leaves#t=100');
      await phone.expectPainted([said[25]], /spoken/);
      await phone.look('video');
    });

    test('what is said is found, in a language that was not on view and on a shelf', async () => {
      const device = await stage.device();
      await device.read('botany', 'index/leaves?find=feuille');
      await eventually(async () =>
        expect(await device.field('Language of the subtitles').inputValue()).toBe('1'),
      );
      await eventually(async () => {
        const { body } = await stage.server.request('GET', '/api/search?archive=botany&q=feuille');
        expect(body.hits).toMatchObject([{ path: 'index/leaves' }]);
      });
      await device.turnTo('zimgit-shelf_en_2024-08', 'files/lecture.webm');
      await seek(device, 5);
      await device.expectPainted(['Every guest greets each of the others once.'], /spoken/);
      await device.follow('0:00', device.article);
      await playsFrom(device, 0);
    });

    test.each(['webm', 'mp4'] as const)(
      'a brought %s plays offline on plain HTTP, a stretch at a time',
      async (container) => {
        const [film, subtitles] = [join(files, `talk.${container}`), join(files, 'talk.en.vtt')];
        writeFileSync(film, await longFilm(SECONDS, container));
        writeFileSync(subtitles, vttOf(said));
        const device = await stage.device();
        await device.goto('/');
        await device.sees('botany');
        await device.setOffline(true);
        await chooseFiles(device, 'Open a file', [film, subtitles]);
        await seek(device, 1);
        for (const [time, seconds] of [
          ['3:20', 200],
          ['0:16', 16],
        ] as const) {
          await device.follow(time, device.article);
          await playsFrom(device, seconds);
          expect((await player(device)).source).toBe('blob');
          expect((await player(device)).held).toBeLessThan(SECONDS / 4);
        }
        await seek(device, SECONDS - 0.5);
        await device.page.keyboard.press('p');
        await device.page.waitForFunction(() => document.querySelector('video')!.ended);
      },
    );

    test("Kolibri's exercise offers its scripts, in place of its raw template", async () => {
      const device = await stage.device();
      await device.read('channel', channel.quiz);
      await device.button('Turn scripts on').waitFor();
      expect(await device.article.innerText()).not.toContain('{{');
      await device.look('video-exercise');
    });

    test('a video that cannot be played says why, and a playlist of addresses is not followed', async () => {
      const device = await stage.device();
      const requested: string[] = [];
      device.page.on(
        'request',
        (request) => request.resourceType() === 'media' && requested.push(request.url()),
      );
      await device.read('broken', 'index/leaves');
      await device.sees('This browser cannot play this video');
      expect(requested).toEqual([]);
      await device.turnTo('broken', 'index/roots');
      await device.sees('This archive does not hold the video');
      await device.look('video-absent');

      await device.page.route('**/content/**', (route) => route.abort());
      await device.turnTo('botany', 'index/leaves#t=60');
      await device.sees('the server cannot be reached');
      await device.page.unrouteAll();
      await device.press('Try again');
      await device.page.keyboard.press('p');
      await playsFrom(device, 60);
    });
  }),
);
