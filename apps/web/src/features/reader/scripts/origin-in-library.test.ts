import '../../../data/testing/browser';
// Jest cannot link two dynamic imports that share a module at once.
import '@postil/documents/open';
import '../../../data/device/full-text/device-documents';
import { Archive, BlobSource } from '@postil/zim';
import { addFiles } from '../../../data/device/add-files';
import { openDeviceArchive } from '../../../data/device/open-device-archive';
import { myArchives, myTransfers } from '../../../data/device/stored-archives';
import { server } from '../../../data/testing/browser';
import { archiveBytes, edition, enter, serveLibrary } from '../../../data/testing/samples';
import { keepArchive } from '../../../data/transfers/actions';
import { runTransfer } from '../../../data/transfers/run-transfer';
import { originInLibrary } from './origin-in-library';

test('the admin’s choice holds for a download, and not for an opened file with the same UUID and name', async () => {
  const { api, pages } = await enter();
  const bytes = await archiveBytes(10);
  const file = new File([bytes], 'bees.zim');
  const bees = edition('bees', { id: (await Archive.open(new BlobSource(file))).id, runsScripts: true });
  await serveLibrary([bees]);
  const origin = async () => originInLibrary(await openDeviceArchive(myArchives()[0]!, pages));

  await addFiles([{ file }]);
  expect(myArchives()).toMatchObject([{ summary: { id: bees.id, name: 'bees', work: bees.work } }]);
  expect(await origin()).toBeUndefined();

  server.routes['GET download/bees.zim'] = ({ response }) =>
    response.writeHead(200, { ETag: '"one"', 'Content-Length': bytes.length }).end(bytes);
  await keepArchive(bees);
  await runTransfer({ transfer: myTransfers()[0]!, api, signal: new AbortController().signal, report() {} });
  expect(await origin()).toEqual(bees);
});
