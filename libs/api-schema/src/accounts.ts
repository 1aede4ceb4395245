import { z } from 'zod';

export const User = z.object({ id: z.string(), username: z.string() });
export type User = z.infer<typeof User>;

export const Account = User.extend({ admin: z.boolean() });
export type Account = z.infer<typeof Account>;

export const Session = z.object({ token: z.string(), user: Account });
export type Session = z.infer<typeof Session>;

export const ServerInfo = z.object({
  registration: z.enum(['invite', 'open', 'closed']),
  /** The most that the sync socket takes at once, that one sidecar may hold, and that all of a user's may. */
  limits: z
    .object({ messageBytes: z.number(), sidecarBytes: z.number(), accountBytes: z.number() })
    .optional(),
  /** True until the first admin exists. */
  needsSetup: z.boolean(),
  /** Addresses at which other devices can reach this server; empty when it listens on loopback only. */
  addresses: z.array(z.string()),
  /** Set when the server speaks HTTPS itself. `authority` is the SHA-256 fingerprint of its own CA, if it has one. */
  https: z.object({ port: z.number(), authority: z.string().optional() }).optional(),
});
export type ServerInfo = z.infer<typeof ServerInfo>;

export const SignedInDevice = z.object({
  id: z.string(),
  label: z.string(),
  createdAt: z.string(),
  current: z.boolean(),
});
export type SignedInDevice = z.infer<typeof SignedInDevice>;

export const TokenScope = z.enum(['read', 'write']);
export type TokenScope = z.infer<typeof TokenScope>;

export const NewPersonalToken = z.object({
  name: z.string().trim().min(1, 'Give the token a name.').max(100),
  scope: TokenScope.default('read'),
});
export type NewPersonalToken = z.infer<typeof NewPersonalToken>;

export const PersonalToken = z.object({
  id: z.string(),
  name: z.string(),
  scope: TokenScope,
  createdAt: z.string(),
  /** To the minute. */
  lastUsedAt: z.string().nullable(),
});
export type PersonalToken = z.infer<typeof PersonalToken>;

/** The only time that the token itself is told. */
export const IssuedToken = PersonalToken.extend({ token: z.string() });
export type IssuedToken = z.infer<typeof IssuedToken>;

// The server's own rules say what a good name or password is; these bounds only keep the work small.
const typed = z.string().max(2000);

export const Credentials = z.object({ username: typed, password: typed });
export type Credentials = z.infer<typeof Credentials>;

export const Registration = Credentials.extend({ invite: typed.nullish() });
export type Registration = z.infer<typeof Registration>;

export const Setup = Credentials.extend({ code: typed });
export type Setup = z.infer<typeof Setup>;

export const Password = z.object({ password: typed });
export type Password = z.infer<typeof Password>;

export const PasswordChange = Password.extend({ current: typed });
export type PasswordChange = z.infer<typeof PasswordChange>;

export const PairingCode = z.object({ code: typed });
export type PairingCode = z.infer<typeof PairingCode>;

/** With `replace`, the sign-in that the request came with ends, but only if the code works. */
export const PairingAcceptance = PairingCode.extend({ replace: z.boolean().optional() });
export type PairingAcceptance = z.infer<typeof PairingAcceptance>;

export const Pairing = PairingCode.extend({ expiresInSeconds: z.number() });
export type Pairing = z.infer<typeof Pairing>;
