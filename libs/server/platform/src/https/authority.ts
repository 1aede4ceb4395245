import { createPrivateKey, KeyObject, randomBytes, X509Certificate } from 'node:crypto';
import { mkdir, readFile } from 'node:fs/promises';
import { BlockList, isIP } from 'node:net';
import { join } from 'node:path';
import { AsnConvert } from '@peculiar/asn1-schema';
import {
  GeneralName,
  GeneralSubtree,
  GeneralSubtrees,
  id_ce_nameConstraints,
  NameConstraints,
} from '@peculiar/asn1-x509';
import * as x509 from '@peculiar/x509';
import { replaceFile } from '@postil/system';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const DAY_MS = 86_400_000;
/** Each side of today, as school clocks are often months wrong. Apple allows 825 days in all. */
const CERTIFICATE_DAYS = 400;
const AUTHORITY_DAYS = 20 * 365;

/** What every authority may vouch for: names and addresses that mean nothing on the internet. */
const LOCAL_NAMES = [
  ...['localhost', 'local', 'lan', 'internal', 'home.arpa'],
  ...['127.0.0.0/8', '10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', '169.254.0.0/16'],
];

interface Stored {
  certificate: string;
  key: string;
  /** Domains and address ranges. */
  permitted: string[];
}

const newKeys = (): Promise<CryptoKeyPair> => crypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
const pemOf = (key: CryptoKey): string =>
  KeyObject.from(key).export({ type: 'pkcs8', format: 'pem' }).toString();
const validity = (days: number): { notBefore: Date; notAfter: Date } => ({
  notBefore: new Date(Date.now() - days * DAY_MS),
  notAfter: new Date(Date.now() + days * DAY_MS),
});
const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/**
 * The server's own certificate authority, for a network with no public name. Devices are asked to trust it,
 * so its certificate forbids it to vouch for any site but local ones and those named when it was made.
 */
export class Authority {
  readonly certificate: X509Certificate;

  private constructor(private readonly stored: Stored) {
    this.certificate = new X509Certificate(stored.certificate);
  }

  static async open(folder: string, names: string[]): Promise<Authority> {
    const file = join(folder, 'authority.json');
    const text = await readFile(file, 'utf8').catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
    const authority = new Authority(text ? (JSON.parse(text) as Stored) : await create(names));
    const stranger = names.find((name) => !authority.permits(name));
    if (stranger) {
      throw new Error(
        `The HTTPS authority was made without the name ${stranger}. Delete ${file} to make a new one, which every device must then install.`,
      );
    }
    if (!text) {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      await replaceFile(file, JSON.stringify(authority.stored), 0o600);
    }
    return authority;
  }

  permits(name: string): boolean {
    return this.stored.permitted.some((permitted) => {
      const [network = '', bits] = permitted.split('/');
      if (!bits) return !isIP(name) && `.${name}`.endsWith(`.${permitted}`);
      const range = new BlockList();
      range.addSubnet(network, Number(bits), familyOf(network));
      return isIP(name) === isIP(network) && range.check(name, familyOf(name));
    });
  }

  /** A server certificate and its key, in PEM. */
  async issue(names: string[]): Promise<{ cert: string; key: string }> {
    const keys = await newKeys();
    const issuer = new x509.X509Certificate(this.stored.certificate);
    const pkcs8 = createPrivateKey(this.stored.key).export({ type: 'pkcs8', format: 'der' });
    const certificate = await x509.X509CertificateGenerator.create({
      subject: 'O=Postil, OU=Server',
      issuer: issuer.subjectName,
      ...validity(CERTIFICATE_DAYS),
      publicKey: keys.publicKey,
      signingKey: await crypto.subtle.importKey('pkcs8', pkcs8, ALGORITHM, false, ['sign']),
      signingAlgorithm: ALGORITHM,
      extensions: [
        new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
        new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
        new x509.SubjectAlternativeNameExtension(
          names.map((value): x509.JsonGeneralName => ({ type: isIP(value) ? 'ip' : 'dns', value })),
        ),
        await x509.AuthorityKeyIdentifierExtension.create(issuer.publicKey),
      ],
    });
    return { cert: certificate.toString('pem'), key: pemOf(keys.privateKey) };
  }
}

async function create(names: string[]): Promise<Stored> {
  const permitted = [
    ...LOCAL_NAMES,
    ...names.map((name) => (isIP(name) ? `${name}/${isIP(name) === 6 ? 128 : 32}` : name)),
  ];
  const subtrees = permitted.map(
    (name) =>
      new GeneralSubtree({
        base: new GeneralName(name.includes('/') ? { iPAddress: name } : { dNSName: name }),
      }),
  );
  const constraints = new NameConstraints({ permittedSubtrees: new GeneralSubtrees(subtrees) });
  const keys = await newKeys();
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: `CN=Postil server ${randomBytes(3).toString('hex')}`,
    ...validity(AUTHORITY_DAYS),
    keys,
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.Extension(id_ce_nameConstraints, true, AsnConvert.serialize(constraints)),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
    ],
  });
  return { certificate: certificate.toString('pem'), key: pemOf(keys.privateKey), permitted };
}
