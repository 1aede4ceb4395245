import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeRivers } from '../ask/rivers';
import { says, startStandIn } from '../ask/stand-in';
import { writeTinyModel } from '../ask/tiny-models';
import { temporaryFolder } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { findProgram } from '../support/programs';
import { PASSWORD } from '../support/server';
import { describeWith } from '../support/shared-data';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';
import { standInVoices } from './voices';

const folder = temporaryFolder();
const cloud = await startStandIn(
  says(
    'It begins at **Lake Tana** [1], in the highlands of Ethiopia. Its flow is $\\sqrt[7]{x}$. ![map](http://elsewhere.test/a.png) <img src=a>',
  ),
);
afterAll(() => cloud.stop());

const LIT = /^postil-mark-blue/;
const last = (device: Device) => device.page.locator('.exchange').last();

async function ask(device: Device, question: string) {
  await device.field('Your question').fill(question);
  await device.field('Your question').press('Enter');
  await device.sees(question, last(device));
}

describeWithBrowser('asking and listening', () => {
  const stage = useStage({
    archives: async () => [await writeRivers(join(folder, 'rivers.zim'))],
    env: {
      POSTIL_ADMIN_PASSWORD: PASSWORD,
      POSTIL_OPENROUTER_URL: cloud.url,
      POSTIL_MODELS_DIR: join(folder, 'models'),
    },
  });

  test('a question, a follow-up, and a citation that opens lit and is saved as a note', async () => {
    const device = await stage.signedIn(await stage.server.register());
    await device.read('rivers', 'Danube');
    await device.press('Ask');
    await device.sees('Ask the archive');
    await device.button('Summarise this article').waitFor();
    expect(await device.button('Summarise section 1').count()).toBe(0);
    await device.look('ask-empty');
    await ask(device, 'Who sailed down the Amazon?');
    await device.press('Ask the whole archive');
    await device.sees('Francisco de Orellana', last(device));
    await device.sees('On the school’s server', last(device));
    await device.sees('Quotations, with no model', last(device));
    await ask(device, 'What wildlife does it have?');
    await device.activate(last(device).locator('.citation', { hasText: 'Pink dolphins' }));
    await device.articleShown('carries more water');
    await device.expectPainted(
      ['Pink dolphins hunt piranhas in the flooded forest during the wet season.'],
      LIT,
    );
    await device.look('ask-cited');

    await device.activate(
      device.button('Save as a note', last(device).locator('li', { hasText: 'Pink dolphins' })),
    );
    await device.openNotes();
    await device.sees('What wildlife does it have?', device.card('Pink dolphins'));
    await device.expectPainted([], LIT);
  });

  test('a guest on a phone asks about a selection and the open article, with no network', async () => {
    const device = await stage.device(PHONE);
    await device.read('rivers', 'Nile');
    await device.select('black silt');
    await device.look('ask-selection');
    await device.pressIn('selection', 'Ask about this passage');
    await device.button('Explain this passage').waitFor();
    await device.setOffline(true);
    await device.press('Explain this passage');
    await device.sees('Every summer the river flooded', last(device).locator('li').first());
    await device.press('Stop asking about this passage');
    await device.field('Ask about').selectOption('archive');
    await ask(device, 'Where does the Blue Nile begin?');
    await device.sees('only the open article was searched', last(device));
    await device.field('Ask about').selectOption('article');
    await ask(device, 'Summarise section 3');
    await device.sees('On this device', last(device));
    expect(await last(device).locator('q').allTextContents()).toEqual([
      expect.stringMatching(/^Crocodiles/),
      expect.stringMatching(/^The ibis/),
    ]);
    await ask(device, 'When did the floods end?');
    await device.activate(last(device).locator('.citation').first());
    await device.expectPainted(['The Aswan dam ended the floods in 1970.'], LIT);
    await device.look('ask-offline');
  });

  test('an archive on the device is searched whole with no network', async () => {
    const device = await stage.device();
    await device.goto('/');
    const choosing = device.page.waitForEvent('filechooser');
    await device.press('Open a file');
    await (await choosing).setFiles(await writeRivers(join(folder, 'own.zim'), 'My rivers'));
    await device.articleShown('flows north');
    await device.press('Ask');
    await device.field('Ask about').selectOption('archive');
    await device.page.route('**/api/**', (route) => route.abort());
    await eventually(async () => {
      await ask(device, 'Which animals hunt piranhas?');
      await last(device).getByText('Pink dolphins').waitFor({ timeout: 2000 });
    });
  });

  test("a model from the school's mirror answers on the device, in WebAssembly", async () => {
    mkdirSync(join(folder, 'models'));
    writeTinyModel(join(folder, 'models/tiny.gguf'), {
      format: '1-bit',
      says: 'It flows through three capitals [1]',
    });
    const device = await stage.device(PHONE);
    const hosts = new Set<string>();
    device.context.on(
      'request',
      (request) => request.url().startsWith('http') && hosts.add(new URL(request.url()).hostname),
    );
    await device.goto('/models');
    await device.page
      .locator('input[type=file]')
      .setInputFiles(writeTinyModel(join(folder, 'heavy.gguf'), { format: 'fp16' }));
    await device.sees('fp16 models are too large');
    await device.press('Download tiny to this device');
    await device.sees(/kB · On this device/i);
    await device.look('models-device');
    await device.goto('/storage');
    await device.sees(/\d kB/, device.page.locator('.storage-share', { hasText: 'Models on this device' }));
    await device.look('models-storage');

    await device.read('rivers', 'Danube');
    await device.setOffline(true);
    await device.press('Ask');
    await ask(device, 'Does it pass Vienna?');
    await last(device).getByText('It flows through three capitals').waitFor({ timeout: 90_000 });
    await device.sees('tiny · WebAssembly', last(device));
    await device.press('Open passage 1');
    await device.expectPainted(
      ['The Danube is a river that passes through Vienna, Budapest and Belgrade.'],
      LIT,
    );
    await device.look('ask-model');

    // Each of these letters is three tokens to this model. It must not be taken for slow afterwards.
    await ask(device, `Does it pass Vienna? ${'ሀ'.repeat(1500)}`);
    await device.sees('too long for the model on this device', last(device));
    await ask(device, 'Does it pass Budapest?');
    await last(device).getByText('It flows through three capitals').waitFor({ timeout: 90_000 });
    expect([...hosts]).toEqual(['school.test']);
  });

  test('the cloud is allowed, opted in to, and sent one question after it has been shown', async () => {
    const device = await stage.signedIn({ username: 'admin' });
    await device.goto('/models');
    await device.press('Allow the cloud');
    await device.field('Model').fill('vendor/model');
    await device.dialog.getByLabel(/OpenRouter key/).fill('sk-or-test');
    await device.press('Allow');
    await device.press('Opt in');
    await device.press('Opt in', device.dialog);
    await device.sees('You have opted in');
    await device.look('models-admin');

    await device.read('rivers', 'Nile');
    await device.press('Ask');
    await device.button('Summarise section 1').waitFor();
    await device.field('Your question').fill('Where does the Blue Nile begin?');
    await device.press('Ask the cloud…');
    await device.sees('The White Nile rises', device.dialog);
    await device.look('ask-cloud');
    const shown = await device.dialog.locator('.cloud-preview p').allTextContents();
    expect(cloud.connections).toBe(0);
    await device.press('Send to the cloud');
    await device.sees('in the highlands of Ethiopia', last(device));
    await device.sees('In the cloud', last(device));
    await device.sees('<img src=a>', last(device));
    expect(await last(device).locator('.answer :is(strong, img, a)').allTextContents()).toEqual([
      'Lake Tana',
    ]);
    expect(cloud.heard.map(({ body }) => body.messages.map(({ content }: any) => content))).toEqual([shown]);
    await last(device).locator('.answer mroot').waitFor();
    await device.look('ask-cloud-answer');
  });

  test("reading aloud follows the sentence in the device's own voice, and never in a remote one", async () => {
    const device = await stage.device(PHONE);
    await device.page.addInitScript(standInVoices);
    await device.read('rivers', 'Nile');
    await device.press('Outline');
    await device.press('Read aloud');
    for (const lit of ['Nile', 'The Nile is a river that flows north through Africa to the sea.[1]']) {
      await device.expectPainted([lit], LIT);
      await device.page.evaluate(() => (window as any).spoken.at(-1).onend());
    }
    await device.expectPainted(['It is about 6,650 km long.'], LIT);
    await device.look('read-aloud');
    expect(
      await device.page.evaluate(() =>
        (window as any).spoken.map(({ voice, text }: any) => `${voice.name}: ${text}`),
      ),
    ).toEqual([
      'local: Nile',
      'local: The Nile is a river that flows north through Africa to the sea.',
      'local: It is about 6,650 km long.',
    ]);
    await device.press('Stop reading');
    await device.expectPainted([], LIT);
  });

  describeWith(
    'espeak-ng and pocketsphinx',
    !!findProgram('espeak-ng') && !!findProgram('pocketsphinx_batch'),
  )("with the server's speech", () => {
    test('a passage is read by the server to a device that has no voice', async () => {
      const device = await stage.device();
      await device.read('rivers', 'Nile');
      await device.select('central Africa', 'The Blue Nile');
      const goOn = await device.holdBack(
        '**/speech/speak',
        (request) => request.postDataJSON().text === 'The Blue Nile',
      );
      await device.pressIn('selection', 'Read this passage aloud');
      await device.sees('Server voice');
      await device.expectPainted(['The Blue Nile'], LIT);
      goOn();
      await device.button('Stop reading').waitFor({ state: 'detached' });
    });

    test("a browser's own recording becomes words in the note, which the notebook finds", async () => {
      const wav = join(folder, 'said.wav');
      execFileSync('espeak-ng', ['-v', 'en-us', '-s', '130', '-w', wav, 'one two three four five']);
      const device = await stage.signedIn(await stage.server.register());
      await device.read('rivers', 'Nile');
      const recorded = await device.page.evaluate(
        async (bytes) => {
          const context = new AudioContext();
          const source = new AudioBufferSourceNode(context, {
            buffer: await context.decodeAudioData(new Uint8Array(bytes).buffer),
          });
          const recorder = new MediaRecorder(
            (source.connect(context.createMediaStreamDestination()) as MediaStreamAudioDestinationNode)
              .stream,
          );
          source.onended = () => recorder.stop();
          recorder.start();
          source.start();
          const { data } = await new Promise<BlobEvent>((resolve) => (recorder.ondataavailable = resolve));
          return [...new Uint8Array(await data.arrayBuffer())];
        },
        [...readFileSync(wav)],
      );
      await device.select('black silt');
      await device.pressIn('selection', 'Voice note');
      await device.dialog
        .locator('input[type=file]')
        .setInputFiles({ name: 'said.webm', mimeType: 'audio/webm', buffer: Buffer.from(recorded) });
      await device.press('Transcribe');
      await device.card('black silt').locator('.note-text').waitFor({ timeout: 90_000 });
      await device.look('transcribed');
      const [word] = /one|two|three|four|five/.exec(
        await device.card('black silt').locator('.note-text').innerText(),
      )!;
      await device.goto('/notebook');
      await device.page.getByRole('searchbox').fill(word);
      await device.sees('black silt');
    });
  });
});
