import { Sidecar } from '@postil/annotations';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { PASSWORD } from '../support/server';
import { closeClients, Device as Provider } from '../support/sync';
import { eventually } from '../support/wait';
import { useStage } from './stage';

describeWithBrowser('a class and its group notes', () => {
  const stage = useStage({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  afterEach(closeClients);

  test('notes reach the class from a new tab, count as their writers’, and come back from the history', async () => {
    const { server } = stage;
    const admin = await server.login('admin');
    const [ada, bob] = [await server.register('ada'), await server.register('bob')];
    const reading = { name: 'Year 7', work: BOOK.work, readingList: [{ path: 'River' }] };
    const { id, layers } = await server.call('POST', '/api/classes', admin, reading);
    await server.call('POST', `/api/classes/${id}/roster`, admin, Buffer.from('Username\nada\nbob'));
    const layerId = layers[0].id;

    const list = await stage.signedIn(ada, PHONE);
    await list.navigate(`/classes/${id}`);
    await list.sees('the notes that you make are shared');
    const phone = await list.newTab();
    await phone.goto((await list.page.locator('.assignment-row').getAttribute('href'))!);
    await phone.articleShown();
    expect(phone.page.url()).toMatch(/\/River\?assignment=[\w-]+$/);
    await phone.select('melting snow');
    await phone.sees('Writing in Year 7', phone.page.getByRole('toolbar', { name: 'Selection' }));
    await phone.look('writing-in');
    await phone.pressIn('selection', 'Group note');
    await phone.field('Note').pressSequentially('It starts high up.');
    await phone.press('Done');
    await phone.sees('Group note by ada ·', phone.card('It starts high up.'));
    await phone.status('All saved');

    const provider = await new Provider({
      url: server.url,
      layerId,
      sidecar: 'commons',
      token: bob.token,
    }).saved();
    const commons = new Sidecar(provider.doc);
    const [{ id: noteId, target }] = commons.all();
    const forged = commons.add({
      kind: 'page-note',
      target: { ...target, quote: undefined },
      note: 'No homework',
      startedBy: 'admin',
    });
    commons.change(noteId, { note: 'boring' });
    await phone.sees('by bob', phone.card('No homework'));
    await phone.sees('by bob · begun by ada', phone.card('boring'));

    await phone.press('History', await phone.openCard('boring'));
    await phone.sees('Changed by bob', phone.dialog);
    await phone.look('note-history');
    await phone.press('Bring this text back');
    await phone.sees('Group note by ada ·', phone.card('It starts high up.'));
    await phone.look('group-note');

    const teacher = await stage.signedIn(admin);
    await teacher.navigate(`/classes/${id}/notes`);
    await eventually(async () =>
      expect(await teacher.page.locator('.class-group').allInnerTexts()).toEqual([
        expect.stringMatching(/^ada\s+in 1 article\s+1$/),
        expect.stringMatching(/^bob\s+in 1 article\s+1$/),
      ]),
    );

    await phone.press('Delete', await phone.openCard('It starts high up.'));
    await phone.press('Delete', await phone.openCard('No homework'));
    await phone.navigate('/notebook?view=bin');
    await phone.sees('1 group note has other people’s work');
    await phone.look('bin');
    await phone.press('Empty the bin');
    await phone.press('Delete for good');
    await eventually(() => expect(commons.all().map((each) => each.id)).toEqual([forged]));
    expect(await phone.button('Delete for everyone').count()).toBe(0);

    await teacher.navigate('/notebook?view=bin');
    await teacher.press('Delete for everyone', teacher.card('No homework'));
    await teacher.press('Delete it');
    await eventually(() => expect(commons.all()).toEqual([]));
    await teacher.navigate(`/groups/${layerId}`);
    await teacher.sees('It cannot be left or deleted');
    expect(await teacher.button('Delete the group').count()).toBe(0);
    await teacher.look('class-group');
    await teacher.press('History of group notes');
    await teacher.sees('Deleted by admin', teacher.dialog);
    expect(await teacher.dialog.innerText()).not.toContain('It starts high up.');
    await teacher.look('group-history');
    await teacher.press(
      'Bring this text back',
      teacher.dialog.getByRole('listitem').filter({ hasText: 'No homework' }),
    );
    await eventually(() => expect(commons.all()).toMatchObject([{ id: forged, deleted: false }]));

    await teacher.follow(/^Read /);
    await teacher.articleShown();
    await teacher.turnTo(BOOK.name, 'River');
    await teacher.select('melting snow');
    await teacher.look('writing-in');

    await server.call('PATCH', `/api/layers/${layerId}/members/${ada.id}`, admin, { role: 'viewer' });
    await phone.navigate(`/classes/${id}`);
    await phone.sees('so the class will not see your notes there');
    await phone.look('reading-list-closed');
  });
});
