import { applyDecorators, createParamDecorator, SetMetadata, type ExecutionContext } from '@nestjs/common';
import { FASTIFY_ROUTE_CONFIG_METADATA } from '@nestjs/platform-fastify/constants.js';
import { ApiBearerAuth, ApiExtension } from '@nestjs/swagger';
import type { TokenScope } from '@postil/api-schema';
import { DomainError } from '@postil/heavy-work';
import type { FastifyRequest } from 'fastify';

export type LayerPermission = 'layer:read' | 'layer:write' | 'layer:moderate' | 'layer:manage';

/**
 * `class:create` is a teacher of the server, `class:read` anyone in the class, and `class:manage` its teachers. An admin
 * has all three. `class:teach` is its teachers alone, and `class:learn` its learners.
 */
export type ClassPermission = 'class:create' | 'class:read' | 'class:manage' | 'class:teach' | 'class:learn';

export type SignedInPermission = 'user' | 'admin' | LayerPermission | ClassPermission;

/**
 * `reader` is anyone while the library is open, and otherwise any user. `metrics` is an admin or the holder of
 * the metrics token. A permission on a layer or a class is about the route's `:id`.
 */
export type Permission = 'anyone' | 'reader' | 'metrics' | SignedInPermission;

export interface Identity {
  id: string;
  username: string;
  admin: boolean;
  tokenId: string;
  /** Null unless the caller came with a personal token. */
  scope: TokenScope | null;
}

export const PERMISSION = Symbol('permission');

export const TOKEN_SCOPE = Symbol('token scope');

/** Declares who may call a handler. A handler without it answers nobody. `tokens` opens it to personal tokens. */
export function Allow(permission: Permission, { tokens }: { tokens?: TokenScope } = {}): MethodDecorator {
  return applyDecorators(
    SetMetadata(TOKEN_SCOPE, tokens),
    SetMetadata(PERMISSION, permission),
    // As `@RouteConfig` would, without loading Fastify.
    SetMetadata(FASTIFY_ROUTE_CONFIG_METADATA, { permission }),
    ApiExtension('x-permission', permission),
    ...(permission === 'anyone' ? [] : [ApiBearerAuth()]),
  );
}

export const READ_ONLY = 'This token can only read.';

/** Personal tokens are for reading, and for writing notes. Anything else must be opened to them by name. */
export function scopeFor(permission: Permission, isSafe: boolean): TokenScope | undefined {
  if (permission === 'layer:write') return 'write';
  return isSafe && (permission === 'layer:read' || permission === 'reader') ? 'read' : undefined;
}

/** The signed-in caller's `Identity`, on any handler that is not open to anyone. */
export const Caller = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.switchToHttp().getRequest<{ user?: Identity }>().user,
);

/** Finds out who is calling, if anyone is signed in. An open library's pages are read with no database unless it is called. */
export type Identify = () => Promise<Identity | undefined>;

/** The caller's `Identify`, on a handler that readers may call. */
export const Reader = createParamDecorator(
  (_: unknown, context: ExecutionContext) =>
    context.switchToHttp().getRequest<{ identify: Identify }>().identify,
);

/** Decides every permission that needs a signed-in caller, and throws to refuse. A feature provides it. */
export abstract class Gatekeeper {
  abstract admit(context: ExecutionContext, permission: SignedInPermission): Promise<void>;
}

/** For a route that guests may call too. A stale or wrong sign-in counts as none. */
export async function identifyIfSignedIn(
  gatekeeper: Gatekeeper,
  context: ExecutionContext,
): Promise<Identity | undefined> {
  const request = context.switchToHttp().getRequest<FastifyRequest & { user?: Identity }>();
  if (!request.user && (request.headers.authorization || request.headers.cookie))
    await gatekeeper.admit(context, 'user').catch((error: unknown) => {
      if (!(error instanceof DomainError)) throw error;
    });
  return request.user;
}
